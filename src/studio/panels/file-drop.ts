import { byId } from "../dom.js";
import type { FileSet } from "../protocol.js";
import { showAlert } from "./messages.js";

async function read(file: File): Promise<[string, Uint8Array]> {
  try {
    return [file.name, new Uint8Array(await file.arrayBuffer())];
  } catch {
    throw new Error(`${file.name}: it cannot be read. If it is a folder, drop the files that are in it.`);
  }
}

/** Takes files that are dropped anywhere on the page, or picked with the button. */
export function setUpFileDrop(onFiles: (files: FileSet) => Promise<void>): void {
  const [input, hint] = [byId<HTMLInputElement>("file-input"), byId("drop-hint")];
  const take = (files: FileList | null): void => {
    if (!files?.length) return;
    Promise.all([...files].map(read))
      .then((entries) => onFiles(new Map(entries)))
      .catch(showAlert);
  };
  byId("open").onclick = () => input.click();
  input.onchange = () => {
    take(input.files);
    // So that picking the same file again is a change too.
    input.value = "";
  };

  const onDrag = (type: "dragover" | "dragleave" | "drop", action: (event: DragEvent) => void): void => {
    const listener = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      // The editor would paste a file's text.
      event.stopPropagation();
      action(event);
    };
    addEventListener(type, listener, { capture: true });
  };
  onDrag("dragover", () => (hint.hidden = false));
  onDrag("dragleave", ({ relatedTarget }) => (hint.hidden = relatedTarget === null));
  onDrag("drop", ({ dataTransfer }) => {
    hint.hidden = true;
    take(dataTransfer!.files);
  });
}
