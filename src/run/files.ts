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

/** The files that a case names: the caller's, if `open` is given, else those of the file system or the server. */
export class Files {
  constructor(private readonly options: ParseMeshOptions = {}) {}

  readonly bytes = async (path: string): Promise<Uint8Array> => {
    const { open } = this.options;
    const bytes = await (open ?? readBytes)(path);
    if (bytes) return bytes;
    throw new MissingFileError(path, CAUSES.ENOENT);
  };

  async mesh(path: string): Promise<Mesh> {
    return parseMesh(await this.bytes(path), path, this.optionsFor(path));
  }

  /** For a file that need not hold a body, such as a boundary's. */
  async rawMesh(path: string): Promise<RawMesh> {
    return parseRawMesh(await this.bytes(path), path, this.optionsFor(path));
  }

  private optionsFor(meshPath: string): ParseMeshOptions {
    return { onNotice: this.options.onNotice, open: (path) => this.companion(meshPath, path) };
  }

  private async companion(meshPath: string, path: string): Promise<Uint8Array | undefined> {
    const isAbsolute = pathBeside("folder/", path) === path;
    const isUrl = !this.options.open && nodeModule("node:fs/promises") === undefined;
    // An absolute path is often that of the machine which wrote the mesh, and in a page it must not name another server.
    const candidates = !isAbsolute ? [path] : isUrl ? [baseNameOf(path)] : [path, baseNameOf(path)];
    for (const candidate of candidates) {
      try {
        return await this.bytes(pathBeside(meshPath, isUrl ? escapeForUrl(candidate) : candidate));
      } catch (error) {
        if (!(error instanceof MissingFileError)) throw error;
      }
    }
    return undefined;
  }
}

/** Escapes that are there already stay, since a companion's name may derive from the mesh's own URL. */
function escapeForUrl(path: string): string {
  return path.replace(/%(?![0-9a-f]{2})|[^%/]+/gi, encodeURIComponent);
}
