import { nodeModule } from "../../kernels/platform.js";
import { InputError } from "../errors.js";
import { baseNameOf, MissingFileError, pathBeside } from "../mesh/formats/open-file.js";
import type { RawMesh } from "../mesh/formats/raw-mesh.js";
import type { Mesh } from "../mesh/mesh.js";
import { parseMesh, type ParseMeshOptions, parseRawMesh } from "../mesh/read.js";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "this is a folder, not a file",
  EACCES: "permission to read it was denied",
};

type OnNotice = ParseMeshOptions["onNotice"];

/** The contents of a file in Node, or of a URL in a browser. */
export async function readBytes(path: string): Promise<Uint8Array> {
  const files = nodeModule("node:fs/promises");
  try {
    if (files) return await files.readFile(path);
    const response = await fetch(path);
    if (response.ok) return new Uint8Array(await response.arrayBuffer());
    throw Object.assign(new Error(`the server answered ${response.status}`), { code: String(response.status) });
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    const Failure = code === "ENOENT" || code === "404" ? MissingFileError : InputError;
    throw new Failure(path, CAUSES[code] ?? `it cannot be read: ${message}`);
  }
}

export async function readMeshFile(path: string, onNotice?: OnNotice): Promise<Mesh> {
  return parseMesh(await readBytes(path), path, { onNotice, open: (other) => readCompanion(path, other) });
}

/** For a file that need not hold a body, such as a boundary's. */
export async function readRawMeshFile(path: string, onNotice?: OnNotice): Promise<RawMesh> {
  return parseRawMesh(await readBytes(path), path, { onNotice, open: (other) => readCompanion(path, other) });
}

async function readCompanion(meshPath: string, path: string): Promise<Uint8Array | undefined> {
  const isAbsolute = pathBeside("folder/", path) === path;
  const inNode = nodeModule("node:fs/promises") !== undefined;
  // An absolute path is often that of the machine which wrote the mesh, and in a page it must not name another server.
  const candidates = !isAbsolute ? [path] : inNode ? [path, baseNameOf(path)] : [baseNameOf(path)];
  for (const candidate of candidates) {
    try {
      const relative = inNode ? candidate : escapeForUrl(candidate);
      return await readBytes(pathBeside(meshPath, relative));
    } catch (error) {
      if (!(error instanceof MissingFileError)) throw error;
    }
  }
  return undefined;
}

/** Escapes that are there already stay, since a companion's name may derive from the mesh's own URL. */
function escapeForUrl(path: string): string {
  return path.replace(/%(?![0-9a-f]{2})|[^%/]+/gi, encodeURIComponent);
}
