import { type Compile, compileExpression } from "../case/expression.js";
import { loadTables } from "../case/tables.js";
import type { Case, MeshSource } from "../case/types.js";
import { boxMesh } from "../mesh/box.js";
import { checkMesh } from "../mesh/check.js";
import { type Mesh, scaleMesh } from "../mesh/mesh.js";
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
  if (problem.select) {
    const { applySelections } = await import("../select/select.js");
    mesh = await applySelections(mesh, problem.select, {
      tables,
      scale: "file" in problem.mesh ? (problem.mesh.scale ?? 1) : 1,
      readFile: (path) => files.rawMesh(path),
    });
  }
  return { mesh, compile: (expression, place) => compileExpression(expression, place, tables) };
}
