import type { QuadraturePoint } from "../../kernels/forms/quadrature.js";
import type { SpaceTimeData } from "../fem/space.js";
import type { Facets } from "../fem/facets.js";

/** A given density in some cells, or on some sides. */
export interface Term {
  places: Uint32Array;
  density: SpaceTimeData;
  /** The factor on it, for a cell or side and a component. */
  weight: (place: number, component: number) => number;
}

/** The square of a term's factor in a cell or on a side, over all components. */
export function squaredWeight({ weight }: Term, place: number, components: number): number {
  let sum = 0;
  for (let c = 0; c < components; c++) sum += weight(place, c) ** 2;
  return sum;
}

/** A sum of terms at a rule's points in all cells, or on all facets: by cell or facet, point and component. */
export class GivenTerms {
  private readonly constant?: Float64Array;
  private readonly length: number;
  /** The rule's points in a cell, by the order of a side's corners. */
  private readonly points: Float64Array[];

  constructor(
    private readonly facets: Facets,
    private readonly where: "cells" | "facets",
    private readonly rule: readonly QuadraturePoint[],
    private readonly components: number,
    private readonly terms: readonly Term[],
  ) {
    const lambdas = rule.map(({ lambda }) => lambda);
    const byOrder = where === "cells" ? [lambdas] : facets.pointsByOrder(lambdas);
    this.points = byOrder.map((points) => Float64Array.from(points.flat()));
    this.length = (where === "cells" ? facets.grid.cellCount : facets.count) * rule.length * components;
    for (const term of terms) {
      if (!term.density.variesInTime) this.add(term, 0, (this.constant ??= new Float64Array(this.length)));
    }
  }

  /** A new array. */
  at(t: number): Float64Array {
    const total = this.constant?.slice() ?? new Float64Array(this.length);
    for (const term of this.terms) if (term.density.variesInTime) this.add(term, t, total);
    return total;
  }

  private add({ places, density, weight }: Term, t: number, total: Float64Array): void {
    const { facets, components, rule } = this;
    const { dimension: d, cells, coordinates } = facets.grid;
    const isInCells = this.where === "cells";
    const uniform = density.variesInSpace ? undefined : density.at(0, 0, 0, t);
    const values = new Float64Array(rule.length).fill(uniform ?? 0);
    for (const place of places) {
      const corners = (isInCells ? place : facets.cellOf(place)) * (d + 1);
      const points = this.points[isInCells ? 0 : facets.orderOf[place]];
      for (let q = 0; uniform === undefined && q < values.length; q++) {
        let x = 0;
        let y = 0;
        let z = 0;
        for (let v = 0; v <= d; v++) {
          const share = points[q * (d + 1) + v];
          const at = cells[corners + v] * d;
          x += share * coordinates[at];
          y += share * coordinates[at + 1];
          if (d === 3) z += share * coordinates[at + 2];
        }
        values[q] = density.at(x, y, z, t);
      }
      const first = (isInCells ? place : facets.facetOf[place]) * values.length * components;
      for (let c = 0; c < components; c++) {
        const factor = weight(place, c);
        for (let q = 0; factor !== 0 && q < values.length; q++) total[first + q * components + c] += factor * values[q];
      }
    }
  }
}
