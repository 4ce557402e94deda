import { show, suggest } from "../case/wording.js";
import { InputError } from "../errors.js";
import { checkMesh } from "../mesh/check.js";
import { cellCount, type Mesh, pointCount } from "../mesh/mesh.js";
import type { Fields } from "../run/results.js";
import { groupOf } from "./model.js";
import type { Scene, ViewSettings } from "./types.js";

/** Checks a scene, and computes its fields. The `known` mesh has been checked before. */
export function fieldsOf(scene: Scene, known?: Mesh): Fields | undefined {
  if (!scene?.mesh) throw new InputError("scene", `must be a step or { mesh }, not ${show(scene)}`);
  const { mesh } = scene;
  if (!known || mesh !== known) checkMesh(mesh);
  if (scene.fields === undefined) return undefined;
  if (typeof scene.fields !== "function") {
    throw new InputError("scene.fields", `must be a function, not ${show(scene.fields)}`);
  }

  const fields = scene.fields();
  const [points, cells, { dimension }] = [pointCount(mesh), cellCount(mesh), mesh];
  const lengths = { displacement: dimension * points, pressure: points, stress: 6 * cells, flux: dimension * cells };
  for (const [name, expected] of Object.entries(lengths)) {
    const length = fields?.[name as keyof Fields]?.length ?? 0;
    if (length === expected) continue;
    throw new InputError(`scene.fields().${name}`, `must have ${expected} values on this mesh, not ${length}`);
  }
  // A new object, so that arrays that were refilled count as changed.
  return { ...fields };
}

export function checkHighlight(mesh: Mesh, highlight: ViewSettings["highlight"] | undefined): void {
  if (!highlight || groupOf(mesh, highlight)) return;
  const { kind, name } = highlight;
  const names = Object.keys(mesh[kind] ?? {});
  const advice = names.length > 0 ? suggest(name, names) : "it has none";
  throw new InputError("settings.highlight.name", `${show(name)} is not among the mesh's ${kind}; ${advice}`);
}
