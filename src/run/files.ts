import { nodeModule } from "../../kernels/platform.js";
import { type Limit, LIMITS, within } from "../limits.js";
import { baseNameOf, MissingFileError, pathBeside } from "../mesh/formats/open-file.js";
import type { RawMesh } from "../mesh/formats/raw-mesh.js";
import type { Mesh } from "../mesh/mesh.js";
import type { ParseMeshOptions } from "../mesh/read.js";
import { NO_SUCH_FILE, readBytes } from "./read-bytes.js";

/** Reads a mesh file's bytes. The code for that loads on demand, so a page with a mesh of its own does without. */
export const parseMesh: typeof import("../mesh/read.js").parseMesh = async (...given) =>
  (await import("../mesh/read.js")).parseMesh(...given);

/** The files that a case names: the caller's, if `open` is given, else those of the file system or the server. */
export class Files {
  constructor(private readonly options: ParseMeshOptions = {}) {}

  readonly bytes = async (path: string, limit: Limit = LIMITS.meshBytes): Promise<Uint8Array> => {
    const { open } = this.options;
    const bytes = await (open ? open(path) : readBytes(path, limit));
    if (!bytes) throw new MissingFileError(path, NO_SUCH_FILE);
    within(limit, bytes.length, path);
    return bytes;
  };

  async mesh(path: string): Promise<Mesh> {
    return parseMesh(await this.bytes(path), path, this.optionsFor(path));
  }

  /** For a file that need not hold a body, such as a boundary's. */
  async rawMesh(path: string): Promise<RawMesh> {
    const { parseRawMesh } = await import("../mesh/read.js");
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
