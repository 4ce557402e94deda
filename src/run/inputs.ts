import { type Compile, compileExpression } from "../case/expression.js";
import type { Case, MeshSource } from "../case/types.js";
import { boxMesh } from "../mesh/box.js";
import { checkMesh } from "../mesh/check.js";
import { type Mesh, scaleMesh } from "../mesh/mesh.js";
import { readMeshFile } from "./files.js";

/** What a case refers to, read and ready. */
export interface Inputs {
  mesh: Mesh;
  compile: Compile;
}

async function loadMesh(source: MeshSource, notice: (message: string) => void): Promise<Mesh> {
  if ("box" in source) return boxMesh(source.box);
  if ("file" in source) return scaleMesh(await readMeshFile(source.file, notice), source.scale ?? 1);
  checkMesh(source);
  return source;
}

export async function loadInputs(problem: Case, notice: (message: string) => void): Promise<Inputs> {
  return { mesh: await loadMesh(problem.mesh, notice), compile: compileExpression };
}
