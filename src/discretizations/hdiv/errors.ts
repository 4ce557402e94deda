import { quadrature } from "../../../kernels/forms/quadrature.js";
import type { View } from "../discrete.js";
import type { Posed } from "../posed.js";

/** A solution at a point: m, and Pa for each network in the case's order. */
export type ExactSolution = (point: number[]) => { displacement: number[]; pressures: number[] };

/** The errors in the L² norm, for displacements of some degree. */
export function errorsOf(
  { grid, networks }: Posed,
  degree: number,
  sample: View["at"],
  exact: ExactSolution,
): { displacement: number; pressures: number[] } {
  const pressures = networks.map(() => 0);
  let displacement = 0;
  grid.measures.forEach((volume, cell) => {
    for (const { lambda, weight } of quadrature(grid.dimension, 2 * degree + 4)) {
      const [ours, theirs] = [sample({ cell, lambda: [...lambda] }), exact(grid.pointIn(cell, lambda))];
      ours.displacement.forEach((u, c) => (displacement += volume * weight * (u - theirs.displacement[c]) ** 2));
      ours.pressures.forEach((p, j) => (pressures[j] += volume * weight * (p - theirs.pressures[j]) ** 2));
    }
  });
  return { displacement: Math.sqrt(displacement), pressures: pressures.map(Math.sqrt) };
}
