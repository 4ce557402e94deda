import { degreesOf } from "../case/elements.js";
import { fieldsOf } from "../case/fields.js";
import type { Case } from "../case/types.js";
import { InputError } from "../errors.js";
import type { Grid } from "../fem/grid.js";
import type { Sampling } from "../fem/load.js";
import { lagrangeSpace, linearSpace, type Space } from "../fem/space.js";
import { lagrange } from "../../kernels/forms/lagrange.js";
import { memo } from "../../kernels/memo.js";
import { LIMITS, within } from "../limits.js";

/** The flow's element matrix has the square of this many entries, and WebAssembly allows a routine 50,000 values. */
const MOST_FLOW_NODES = 80;

/** Refuses elements of higher degree that would be too many, before they are numbered. */
function checkSize(problem: Case, { dimension: d, vertexCount, cellCount }: Grid): void {
  const degrees = degreesOf(problem);
  const [fields, perCell] = [fieldsOf(problem).length, lagrange(d, degrees.pressure).nodes.length];
  if (fields * perCell > MOST_FLOW_NODES) {
    const cause = `in ${d}D, ${problem.elements} takes at most ${Math.floor(MOST_FLOW_NODES / perCell)} pressures and temperatures`;
    throw new InputError("elements", `${cause}, not ${fields}. Use a lower degree`);
  }
  // By Euler's formula, about as many edges as vertices and cells together, and in 3D two faces for each cell.
  const nodes = (k: number): number =>
    vertexCount +
    (k - 1) * (vertexCount + cellCount) +
    (((k - 1) * (k - 2)) / 2) * cellCount * (d === 2 ? 1 : 2 + (k - 3) / 3);
  within(LIMITS.unknowns, Math.round(d * nodes(degrees.displacement) + fields * nodes(degrees.pressure)), "elements");
}

/** The spaces of a case's elements, and how its loads are integrated on them. */
export function spacesOf(problem: Case, grid: Grid): Record<"linear" | "displacement" | "pressure", Space> & Sampling {
  const { displacement, pressure } = degreesOf(problem);
  if (pressure > 1) checkSize(problem, grid);
  const spaces = new Map([[1, linearSpace(grid)]]);
  const ofDegree = (degree: number): Space => memo(spaces, degree, () => lagrangeSpace(grid, degree));
  return {
    linear: ofDegree(1),
    displacement: ofDegree(displacement),
    pressure: ofDegree(pressure),
    quadratic: () => ofDegree(2),
    // A quadratic interpolant would hold the order back.
    quadrature: problem.quadrature ?? (displacement > 2 ? 2 * displacement : undefined),
  };
}
