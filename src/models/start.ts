import type { Compile } from "../case/expression.js";
import type { Case, InitialState, Stress } from "../case/types.js";
import { InputError } from "../errors.js";
import type { TensorField } from "../fem/flux-load.js";
import { type Space, valueAtNode } from "../fem/space.js";
import type { System } from "../schemes/system.js";
import type { Flow } from "./flow.js";

/** What a case says of t = 0. */
export interface Start {
  /** Where only some fields are steady, it holds the others, and zeros for those. */
  state: System["initial"];
  /** For each field, whether it starts from its static solution. */
  isSteady: boolean[];
  pressureAt?: System["pressureAt"];
  /** The effective stress at zero displacement and the reference temperature. */
  stress?: TensorField;
  /** Whether displacements are counted from the initial state. */
  isOrigin: boolean;
}

const NAMED: Record<"steady" | "equilibrium", InitialState> = {
  steady: { pressure: "steady", temperature: "steady" },
  equilibrium: { pressure: "steady", temperature: "steady", equilibrium: true },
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

export function startOf({ initial = {}, time }: Case, space: Space, flow: Flow, compile: Compile): Start {
  const { fields } = flow;
  if (initial === "undrained") return { state: initial, isSteady: fields.map(() => false), isOrigin: false };
  const given = typeof initial === "string" ? NAMED[initial] : initial;
  const { effectiveStress, totalStress, equilibrium = false } = given;
  const formulas = fields.map((field) => {
    const { keys } = field;
    const value = keys.read(given, "pressure") ?? keys.reference ?? 0;
    return value === "steady" ? undefined : field.compileValue(value, `initial.${keys.keyOf("pressure")}`);
  });
  const valuesAt = (t: number): Float64Array[] =>
    formulas.map((formula) =>
      new Float64Array(space.nodeCount).map((_, node) => (formula ? valueAtNode(space, node, formula.at, t) : 0)),
    );
  const values = valuesAt(0);
  const isSteady = formulas.map((formula) => !formula || time === "steady");
  const state = isSteady.includes(false) ? flow.stacked(values) : "steady";
  const start: Start = { state, isSteady, isOrigin: equilibrium };
  if (formulas.every(Boolean) && formulas.some((formula) => formula?.variesInTime))
    start.pressureAt = (t) => flow.stacked(valuesAt(t));

  if (effectiveStress) start.stress = stressField(space, effectiveStress, "initial.effectiveStress", compile);
  if (totalStress) {
    const total = stressField(space, totalStress, "initial.totalStress", compile);
    start.stress = (cell, lambda, tensor) => {
      total(cell, lambda, tensor);
      const borne = flow.borneIn(cell, values, lambda);
      for (let i = 0; i < 3; i++) tensor[4 * i] += borne;
    };
  }
  return start;
}
