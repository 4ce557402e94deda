import { elasticity } from "../../kernels/forms/biot.js";
import type { FixedValues } from "../fem/fixed-values.js";
import { embeddingOfLinear, formOperator, type Space } from "../fem/space.js";
import type { DefiniteProblem } from "../linalg/preconditioner.js";
import type { CellMaterials } from "./materials.js";
import type { TotalPressureModel } from "./total-pressure.js";

interface Solid {
  linear: Space;
  displacement: Space;
  motions: readonly Float64Array[];
  /** The conditions on the displacement, in the linear space and in its own. */
  fixedAtVertices: FixedValues;
  fixed: FixedValues;
  materials: CellMaterials;
  totalPressure?: TotalPressureModel;
}

/** The solid's operator, with its levels of lower degree. */
export function solidProblem(solid: Solid): DefiniteProblem {
  const { linear, displacement, motions, fixedAtVertices, fixed, materials, totalPressure } = solid;
  const moduli = totalPressure?.moduli ?? {
    lambda: materials.field((m) => m.lambda),
    mu: materials.field((m) => m.mu),
  };
  const lowest = {
    operator: formOperator(elasticity, linear, linear, moduli),
    ...fixedAtVertices.freedom,
    modes: motions,
  };
  if (displacement === linear) return lowest;
  return {
    operator: totalPressure?.operator ?? formOperator(elasticity, displacement, displacement, moduli),
    ...fixed.freedom,
    lower: { problem: lowest, prolongation: embeddingOfLinear(displacement, linear.grid.dimension) },
  };
}
