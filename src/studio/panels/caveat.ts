import { setText } from "../dom.js";
import { ReducedRun } from "../reduced/reduced-run.js";
import type { Run } from "../run.js";

/** Why the results that are shown must not be taken for the solution of the open case. */
export interface Caveat {
  kind: "error" | "notice" | "plain";
  text: string;
}

const isWarning = (notice: string): boolean => notice.startsWith("Warning");

function caveatOnModel({ failure, isOutsideRange, notices }: ReducedRun): Caveat {
  if (failure) return { kind: "error", text: `No results for these values. ${failure.message}` };
  if (isOutsideRange) return { kind: "notice", text: "Reduced model, outside its trained range." };
  if (notices.some(isWarning)) return { kind: "notice", text: "Reduced model, not a full run. See its warning." };
  return { kind: "plain", text: "Reduced model, not a full run." };
}

/** @param isCurrent Whether the run is of the open case's text and files. */
export function caveatOn(run: Run | undefined, isCurrent: boolean): Caveat | undefined {
  if (!run?.times.length) return undefined;
  if (run instanceof ReducedRun) return caveatOnModel(run);
  if (run.failure) return { kind: "error", text: "The run failed. Do not trust these results." };
  if (!isCurrent) return { kind: "notice", text: "The case has changed since these results." };
  if (!run.notices.some(isWarning)) return undefined;
  return { kind: "notice", text: "These results may be wrong: see the warning under the case." };
}

export function showCaveat(node: HTMLElement, caveat: Caveat | undefined): void {
  node.hidden = !caveat;
  node.className = `message ${caveat?.kind ?? ""}`;
  setText(node, caveat?.text ?? "");
}
