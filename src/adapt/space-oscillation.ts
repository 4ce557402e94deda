import { lagrange } from "../../kernels/forms/lagrange.js";
import { innerProduct } from "../linalg/arrays.js";
import type { Facets } from "../fem/facets.js";
import { squaredWeight, type Term } from "./given-terms.js";
import { Simplices, type Where } from "./scatter.js";

/** The points for each term: more for one that is read only once. Each cell or facet has some. */
const POINTS = { constant: 16_384, varying: 1024, least: 4 };

/** The polynomials that stand for the data: their degree, and by what factor their nodes are drawn in from the edges. */
export interface Interpolation {
  degree: number;
  shrink: number;
}

/** By term and point. */
export type Gaps = readonly Float64Array[];

interface Part {
  simplices: Simplices;
  /** Of points, by simplex. */
  counts: Uint32Array;
  at(t: number): Float64Array;
}

/** The gaps between one term and its interpolant, scaled so that their squares add up to an integral. */
function gapsOf(simplices: Simplices, term: Term, components: number, { degree, shrink }: Interpolation): Part {
  const { dimension: d, measures, places } = simplices;
  const { density } = term;
  const { counts, points } = simplices.scatter(density.variesInTime ? POINTS.varying : POINTS.constant, POINTS.least);
  const element = lagrange(d, degree);
  const scaled = (lambda: readonly number[], by: number): number[] => lambda.map((l) => by * l + (1 - by) / (d + 1));
  const nodes = element.nodes.map((node) => scaled(node, shrink));
  const bases = points.map((lambda) => Float64Array.from(element.values(scaled(lambda, 1 / shrink))));
  const scales = measures.map((measure, k) =>
    Math.sqrt((squaredWeight(term, places[k], components) * measure) / counts[k]),
  );
  const [nodal, length] = [new Float64Array(nodes.length), counts.reduce((sum, count) => sum + count, 0)];
  const valueAt = (lambda: readonly number[], t: number): number => {
    const point = simplices.locate(lambda);
    return density.at(point[0], point[1], point[2], t);
  };
  const at = (t: number): Float64Array => {
    const gaps = new Float64Array(length);
    for (let k = 0, next = 0; k < places.length; k++) {
      simplices.moveTo(k);
      for (let i = 0; i < nodes.length; i++) nodal[i] = valueAt(nodes[i], t);
      for (let q = 0; q < counts[k]; q++)
        gaps[next++] = scales[k] * (valueAt(points[q], t) - innerProduct(bases[q], nodal));
    }
    return gaps;
  };
  const constant = density.variesInTime ? undefined : at(0);
  return { simplices, counts, at: (t: number): Float64Array => constant ?? at(t) };
}

/** What given data do between the points at which the elements read them. */
export class SpaceOscillation {
  private readonly parts: Part[];

  constructor(facets: Facets, where: Where, terms: readonly Term[], components: number, interpolation: Interpolation) {
    this.parts = terms
      .filter(({ density }) => density.variesInSpace)
      .map((term) => gapsOf(new Simplices(facets, where, term.places), term, components, interpolation));
  }

  at(t: number): Gaps {
    return this.parts.map((part) => part.at(t));
  }

  /** Adds `factor` times ∫ |gaps − less|² to each cell's or facet's sum. */
  addSquares(sums: Float64Array, factor: number, gaps: Gaps, less?: Gaps): Float64Array {
    this.parts.forEach(({ simplices, counts }, n) => {
      const [own, other] = [gaps[n], less?.[n]];
      for (let k = 0, at = 0; k < counts.length; k++) {
        let sum = 0;
        for (const end = at + counts[k]; at < end; at++) sum += (other ? own[at] - other[at] : own[at]) ** 2;
        sums[simplices.ownerOf(k)] += factor * sum;
      }
    });
    return sums;
  }
}
