import { show, suggest } from "../case/wording.js";
import { InputError } from "../errors.js";
import { checkMesh } from "../mesh/check.js";
import { cellCount, type Mesh, pointCount } from "../mesh/mesh.js";
import { type AnyFields, KINDS, listFields, widthOf } from "../run/quantities.js";
import { groupOf } from "./model.js";
import { quantitiesOf, sourceOf } from "./quantities.js";
import type { Scene, ViewSettings } from "./types.js";

const IN_EVERY_STEP = ["displacement", "pressure", "stress", "flux"] as const;

/** Checks a scene, and computes its fields. The `known` mesh has been checked before. */
export function fieldsOf(scene: Scene, known?: Mesh): AnyFields | undefined {
  if (!scene?.mesh) throw new InputError("scene", `must be a step or { mesh }, not ${show(scene)}`);
  const { mesh } = scene;
  if (!known || mesh !== known) checkMesh(mesh);
  if (scene.fields === undefined) return undefined;
  if (typeof scene.fields !== "function") {
    throw new InputError("scene.fields", `must be a function, not ${show(scene.fields)}`);
  }

  const fields = scene.fields();
  const counts = { points: pointCount(mesh), cells: cellCount(mesh) };
  const given = listFields(fields ?? {});
  const missing = IN_EVERY_STEP.filter((key) => !given.some((field) => field.key === key));
  for (const { name, key, value } of [...missing.map((key) => ({ name: key, key, value: [] })), ...given]) {
    const [expected, length] = [widthOf(KINDS[key], mesh.dimension) * counts[KINDS[key].on], value?.length ?? 0];
    if (length === expected) continue;
    throw new InputError(`scene.fields().${name}`, `must have ${expected} values on this mesh, not ${length}`);
  }
  // A new object, so that arrays that were refilled count as changed.
  return { ...fields };
}

export function checkQuantity(fields: AnyFields | undefined, quantity: ViewSettings["quantity"] | undefined): void {
  if (!fields || !quantity || quantity === "regions" || sourceOf(fields, quantity)) return;
  const advice = suggest(quantity, listFields(fields).flatMap(quantitiesOf));
  throw new InputError("settings.quantity", `the step has no ${show(quantity)}; ${advice}`);
}

export function checkHighlight(mesh: Mesh, highlight: ViewSettings["highlight"] | undefined): void {
  if (!highlight || groupOf(mesh, highlight)) return;
  const { kind, name } = highlight;
  const names = Object.keys(mesh[kind] ?? {});
  const advice = names.length > 0 ? suggest(name, names) : "it has none";
  throw new InputError("settings.highlight.name", `${show(name)} is not among the mesh's ${kind}; ${advice}`);
}
