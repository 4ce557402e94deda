import { byId } from "../dom.js";
import { packCase } from "../link.js";
import { toShared } from "../project.js";
import type { Workbench } from "../workbench.js";
import { showAlert } from "./messages.js";

const LOOPBACK = /^(localhost|127\.0\.0\.1|\[::1\])$/;

/** What the receiver needs besides the link. */
function notesOn({ project, inspection }: Workbench): string[] {
  const named = [...(inspection?.usedFiles ?? []), inspection?.failure?.missingFile ?? []].flat();
  const own = [...new Set(named)].filter((name) => name !== project.origin?.example.mesh);
  return [
    ...(own.length > 0 ? [`A link cannot carry files. Send these with it: ${own.join(", ")}.`] : []),
    ...(LOOPBACK.test(location.hostname)
      ? ["This address works only on your machine; the part after the # works in any copy of the studio."]
      : []),
  ];
}

export function setUpShare(workbench: Workbench): void {
  const [link, note, copied] = [byId<HTMLInputElement>("share-link"), byId("share-note"), byId("copied")];

  const open = async (): Promise<void> => {
    await workbench.check();
    link.value = new URL(`#case=${await packCase(toShared(workbench.project))}`, location.href).href;
    note.textContent = notesOn(workbench).join(" ");
    note.hidden = note.textContent === "";
    copied.textContent = "";
    byId<HTMLDialogElement>("share-dialog").showModal();
    link.select();
    link.scrollLeft = 0;
  };
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(link.value);
      copied.textContent = "Copied";
    } catch {
      // There is no clipboard outside a secure context, or without leave.
      link.focus();
      link.select();
      copied.textContent = "Copy it with Ctrl+C";
    }
  };
  byId("share").onclick = () => void open().catch(showAlert);
  byId("copy-link").onclick = () => void copy();
}
