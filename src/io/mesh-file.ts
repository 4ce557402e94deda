import type { Mesh } from "../mesh/mesh.js";
import { parseMesh } from "../mesh/read.js";
import { readBytes } from "../run/files.js";

/** Reads a mesh file in any format that `parseMesh` knows. */
export async function readMesh(path: string): Promise<Mesh> {
  return parseMesh(await readBytes(path), path);
}
