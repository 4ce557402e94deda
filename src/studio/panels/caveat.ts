import { setText } from "../dom.js";
import type { Run } from "../run.js";

/** Why the results that are shown must not be taken for the solution of the open case. */
export interface Caveat {
  kind: "error" | "notice";
  text: string;
}

/** @param isCurrent Whether the run is of the open case's text and files. */
export function caveatOn(run: Run | undefined, isCurrent: boolean): Caveat | undefined {
  if (!run?.times.length) return undefined;
  if (run.failure) return { kind: "error", text: "The run failed. Do not trust these results." };
  if (!isCurrent) return { kind: "notice", text: "The case has changed since these results." };
  if (!run.notices.some((notice) => notice.startsWith("Warning"))) return undefined;
  return { kind: "notice", text: "These results may be wrong: see the warning under the case." };
}

export function showCaveat(node: HTMLElement, caveat: Caveat | undefined): void {
  node.hidden = !caveat;
  node.className = `message ${caveat?.kind ?? ""}`;
  setText(node, caveat?.text ?? "");
}
