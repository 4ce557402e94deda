import { type Compile, compileExpression } from "../case/expression.js";
import { loadTables } from "../case/tables.js";
import type { Case, MeshSource } from "../case/types.js";
import { boxMesh } from "../mesh/box.js";
import { checkMesh } from "../mesh/check.js";
import type { RawMesh } from "../mesh/formats/raw-mesh.js";
import { type Mesh, scaleMesh } from "../mesh/mesh.js";
import { addBoundaryFiles } from "../select/boundary-files.js";
import type { Files } from "./files.js";

/** What a case refers to, read and ready. */
export interface Inputs {
  mesh: Mesh;
  compile: Compile;
}

async function loadMesh(source: MeshSource, files: Files): Promise<Mesh> {
  if ("box" in source) return boxMesh(source.box);
  if ("file" in source) return scaleMesh(await files.mesh(source.file), source.scale ?? 1);
  checkMesh(source);
  return source;
}

export async function loadInputs(problem: Case, files: Files): Promise<Inputs> {
  const tables = await loadTables(problem.tables ?? {}, files.bytes);
  let mesh = await loadMesh(problem.mesh, files);
  const { file = "", scale = 1 } = "file" in problem.mesh ? problem.mesh : {};
  const sources = { tables, scale, readFile: (path: string): Promise<RawMesh> => files.rawMesh(path) };
  if (problem.select) {
    const { applySelections } = await import("../select/select.js");
    mesh = await applySelections(mesh, problem.select, sources);
  }
  if (file) mesh = await addBoundaryFiles(mesh, file, problem.boundaries ?? [], sources);
  return { mesh, compile: (expression, place) => compileExpression(expression, place, tables) };
}
