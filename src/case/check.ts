import { InputError } from "../errors.js";
import { checkMaterial } from "./material.js";
import { parse } from "./schema-parts.js";
import { caseSchema, settingsSchema } from "./schema.js";
import { spansOf } from "./stages.js";
import type { Boundary, Case, MeshSource } from "./types.js";

/** The part of a case that does not depend on a mesh. */
export type Settings = Pick<Case, "time" | "scheme" | "solver">;

/**
 * Checks all that can be checked without the mesh, and returns a copy of the case with group numbers as names.
 * Throws an `InputError` that names the key at fault.
 */
export function checkCase(input: unknown): Case {
  const checked: Case = parse(caseSchema, input, "case");
  checkBox(checked.mesh);
  const materials = Object.entries(checked.materials);
  if (materials.length === 0) throw new InputError("materials", 'give at least one; "default" covers the whole mesh');
  for (const [name, material] of materials) checkMaterial(material, `materials.${name}`, checked.gravity !== undefined);
  spansOf(checked.time);
  checked.boundaries?.forEach((boundary, index) => checkFlowCondition(boundary, `boundaries[${index}]`));
  return checked;
}

/** For a run on the caller's own matrices. Keys other than `time`, `scheme` and `solver` are errors. */
export function checkSettings(input: unknown): Settings {
  return parse(settingsSchema, input, "settings");
}

function checkBox(mesh: MeshSource): void {
  if (!("box" in mesh)) return;
  const { size, cells } = mesh.box;
  if (size.length !== 2 && size.length !== 3) {
    throw new InputError("mesh.box.size", `must have 2 or 3 entries, not ${size.length}`);
  }
  if (cells.length !== size.length) {
    throw new InputError("mesh.box.cells", `must have ${size.length} entries, as size has, not ${cells.length}`);
  }
}

function checkFlowCondition(boundary: Boundary, place: string): void {
  const flux = (["inflow", "robin"] as const).find((key) => boundary[key] !== undefined);
  if (boundary.pressure !== undefined && flux !== undefined) {
    throw new InputError(place, `pressure and ${flux} contradict each other: a fixed pressure determines the flux`);
  }
}
