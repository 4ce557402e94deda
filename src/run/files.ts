import { nodeModule } from "../../kernels/platform.js";
import { InputError } from "../errors.js";
import type { Mesh } from "../mesh/mesh.js";
import { parseMesh } from "../mesh/read.js";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "this is a folder, not a file",
  EACCES: "permission to read it was denied",
};

/** The contents of a file in Node, or of a URL in a browser. */
export async function readBytes(path: string): Promise<Uint8Array> {
  const files = nodeModule("node:fs/promises");
  try {
    if (files) return await files.readFile(path);
    const response = await fetch(path);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(path, CAUSES[code] ?? `it cannot be read: ${message}`);
  }
}

export async function readMeshFile(path: string, onNotice?: (message: string) => void): Promise<Mesh> {
  return parseMesh(await readBytes(path), path, { onNotice });
}
