import type { Mesh } from "../mesh/mesh.js";
import type { ParseMeshOptions } from "../mesh/read.js";
import { Files } from "../run/files.js";

/** Reads a mesh file in any format that `parseMesh` knows, with the files beside it that it refers to. */
export function readMesh(path: string, { onNotice }: Pick<ParseMeshOptions, "onNotice"> = {}): Promise<Mesh> {
  return new Files({ onNotice }).mesh(path);
}
