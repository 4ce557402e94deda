import { elasticity } from "../../kernels/forms/biot.js";
import type { OperatorData } from "../../kernels/operators.js";
import { embeddingOf, embeddingOfLinear } from "../fem/embedding.js";
import { FixedValues } from "../fem/fixed-values.js";
import type { Fixing } from "../fem/restraints.js";
import { formOperator, type Space } from "../fem/space.js";
import type { DefiniteProblem } from "../linalg/preconditioner.js";
import type { Conditions } from "./conditions.js";
import type { CellMaterials } from "./materials.js";
import type { TotalPressureModel } from "./total-pressure.js";

interface Solid {
  linear: Space;
  quadratic: () => Space;
  displacement: Space;
  conditions: Conditions;
  motions: readonly Float64Array[];
  /** The conditions on the displacement, in the linear space and in its own. */
  fixedAtVertices: FixedValues;
  fixed: FixedValues;
  materials: CellMaterials;
  totalPressure?: TotalPressureModel;
}

/** Also fixes all the edges between the points of a loose node set, since a face's nodes depend on all of its edges. */
function widened(fixing: Fixing): Fixing {
  const { site } = fixing;
  if (!site.vertices?.loose.size) return fixing;
  return { ...fixing, site: { ...site, vertices: { ...site.vertices, loose: site.vertices.all } } };
}

/** The solid's operator, with its levels of lower degree: 2, and then 1. */
export function solidProblem(solid: Solid): DefiniteProblem {
  const { linear, displacement, motions, fixedAtVertices, fixed, materials, totalPressure } = solid;
  const d = linear.grid.dimension;
  const moduli = totalPressure?.moduli ?? {
    lambda: materials.field((m) => m.lambda),
    mu: materials.field((m) => m.mu),
  };
  const elasticOn = (space: Space): OperatorData => formOperator(elasticity, space, space, moduli);
  const lowest = { operator: elasticOn(linear), ...fixedAtVertices.freedom, modes: motions };
  if (displacement === linear) return lowest;

  const levelBelow = (space: Space): DefiniteProblem["lower"] => {
    if (space.element.degree === 2) return { problem: lowest, prolongation: embeddingOfLinear(space, d) };
    const quadratic = solid.quadratic();
    const { freedom } = new FixedValues(quadratic, d, solid.conditions.displacement.map(widened));
    const problem = { operator: elasticOn(quadratic), ...freedom, lower: levelBelow(quadratic) };
    return { problem, prolongation: embeddingOf(quadratic, space, d) };
  };
  const operator = totalPressure?.operator ?? elasticOn(displacement);
  return { operator, ...fixed.freedom, lower: levelBelow(displacement) };
}
