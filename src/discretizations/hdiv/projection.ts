import { quadrature } from "../../../kernels/forms/quadrature.js";
import type { SpaceTimeFunction } from "../../case/expression.js";
import type { Facets } from "../../fem/facets.js";
import { inCell, modesOf } from "./modes.js";

/** Projects functions on the modes of some degree, in cells or on facets. */
export class Projection {
  private readonly points: { lambda: readonly number[]; weighted: number[] }[];

  constructor(
    private readonly facets: Facets,
    private readonly dimension: number,
    degree: number,
    ruleDegree: number,
  ) {
    const modes = modesOf(dimension, degree);
    this.points = quadrature(dimension, Math.max(ruleDegree, 2 * degree)).map(({ lambda, weight }) => ({
      lambda,
      weighted: modes.at(lambda).map((value) => weight * value),
    }));
  }

  /** Adds factor times the coefficients of f, in a cell or on a facet, to the entries from `first` on. */
  add(into: Float64Array, first: number, factor: number, f: SpaceTimeFunction, where: number, t: number): void {
    if (!f.variesInSpace) return void (into[first] += factor * f.at(0, 0, 0, t));
    const [{ facets }, { grid }] = [this, this.facets];
    const side = this.dimension < grid.dimension ? facets.sideOf[where] : -1;
    for (const { lambda, weighted } of this.points) {
      const [x, y, z = 0] =
        side < 0
          ? grid.pointIn(where, lambda)
          : grid.pointIn(facets.cellOf(side), inCell(facets.orderOf[side], lambda));
      const value = factor * f.at(x, y, z, t);
      for (let k = 0; k < weighted.length; k++) into[first + k] += value * weighted[k];
    }
  }
}
