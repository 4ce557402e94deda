import type { Compile } from "../case/expression.js";
import type { Case, InitialState, Stress } from "../case/types.js";
import { InputError } from "../errors.js";
import { linearValue } from "../fem/evaluate.js";
import type { TensorField } from "../fem/flux-load.js";
import { type Space, valueAtNode } from "../fem/space.js";
import type { System } from "../schemes/system.js";
import type { CellMaterials } from "./materials.js";

/** What a case says of t = 0. */
export interface Start {
  state: System["initial"];
  pressureAt?: System["pressureAt"];
  /** The effective stress where the displacement is zero. */
  stress?: TensorField;
  /** Whether displacements are counted from the initial state. */
  isOrigin: boolean;
}

const NAMED: Record<"steady" | "equilibrium", InitialState> = {
  steady: { pressure: "steady" },
  equilibrium: { pressure: "steady", equilibrium: true },
};

function stressField({ grid }: Space, stress: Stress, place: string, compile: Compile): TensorField {
  const entries = Object.entries(stress).flatMap(([key, expression]) => {
    if (expression === undefined || expression === 0) return [];
    const [i, j] = [...key].map((axis) => "xyz".indexOf(axis));
    if (i !== j && j >= grid.dimension)
      throw new InputError(`${place}.${key}`, "plane strain has no shear out of the plane");
    return [{ i, j, value: compile(expression, `${place}.${key}`).at }];
  });
  return (cell, lambda, tensor) => {
    const [x, y, z = 0] = grid.pointIn(cell, lambda);
    tensor.fill(0);
    for (const { i, j, value } of entries) tensor[3 * i + j] = tensor[3 * j + i] = value(x, y, z, 0);
  };
}

export function startOf({ initial = {}, time }: Case, space: Space, materials: CellMaterials, compile: Compile): Start {
  if (initial === "undrained") return { state: initial, isOrigin: false };
  const given = typeof initial === "string" ? NAMED[initial] : initial;
  const { pressure = 0, effectiveStress, totalStress, equilibrium = false } = given;
  const formula = pressure === "steady" ? undefined : compile(pressure, "initial.pressure");
  const pressureAt = (t: number): Float64Array =>
    new Float64Array(space.nodeCount).map((_, node) => valueAtNode(space, node, formula!.at, t));
  const p = formula && pressureAt(0);
  const start: Start = { state: p && time !== "steady" ? p : "steady", isOrigin: equilibrium };
  if (formula?.variesInTime) start.pressureAt = pressureAt;

  if (effectiveStress) start.stress = stressField(space, effectiveStress, "initial.effectiveStress", compile);
  if (totalStress) {
    const total = stressField(space, totalStress, "initial.totalStress", compile);
    start.stress = (cell, lambda, tensor) => {
      total(cell, lambda, tensor);
      const borne = materials.of(cell).alpha * linearValue(space.grid, p!, cell, lambda);
      for (let i = 0; i < 3; i++) tensor[4 * i] += borne;
    };
  }
  return start;
}
