import { concatenate } from "../../index-arrays.js";
import { mergeRepeats } from "../formats/merge-repeats.js";
import type { Mesh } from "../mesh.js";

/** The corners at the ends of each edge of a simplex, by its number of corners. Each list begins with the one before. */
// prettier-ignore
export const EDGE_CORNERS: Record<number, [number, number][]> = {
  2: [[0, 1]],
  3: [[0, 1], [0, 2], [1, 2]],
  4: [[0, 1], [0, 2], [1, 2], [0, 3], [1, 3], [2, 3]],
};

/** Cells or facets, with their edges. */
export interface Simplices {
  /** How many corners each has. */
  size: number;
  corners: Uint32Array;
  /** The index of each edge of each, in the order of `EDGE_CORNERS`. */
  edges: Uint32Array;
}

/** The edges of a mesh, numbered. */
export class Edges {
  readonly count: number;
  /** Two points per edge. */
  readonly ends: Uint32Array;
  readonly cells: Simplices;
  readonly boundaries: [name: string, facets: Simplices][];
  /** In single precision, so that edges which differ only by the rounding of their coordinates tie. */
  private readonly lengths: Float32Array;

  constructor({ dimension: d, points, cells, boundaries }: Mesh) {
    const ofFacets = Object.values(boundaries).map((facets) => endsOfEdges(facets, d));
    const { simplices: ends, indexOf } = mergeRepeats(concatenate([endsOfEdges(cells, d + 1), ...ofFacets]), 2);
    this.ends = ends;
    this.count = ends.length / 2;

    let next = 0;
    const withEdges = (corners: Uint32Array, size: number): Simplices => {
      const count = (corners.length / size) * EDGE_CORNERS[size].length;
      return { size, corners, edges: indexOf.subarray(next, (next += count)) };
    };
    this.cells = withEdges(cells, d + 1);
    this.boundaries = Object.entries(boundaries).map(([name, facets]) => [name, withEdges(facets, d)]);

    this.lengths = new Float32Array(this.count);
    for (let edge = 0; edge < this.count; edge++) {
      const [a, b] = [ends[2 * edge] * d, ends[2 * edge + 1] * d];
      let square = 0;
      for (let axis = 0; axis < d; axis++) square += (points[a + axis] - points[b + axis]) ** 2;
      this.lengths[edge] = Math.sqrt(square);
    }
  }

  /** A strict order of all edges, ties included. Neighbours agree on how a face is divided because both follow it. */
  isLonger(edge: number, other: number): boolean {
    const { lengths } = this;
    return lengths[edge] === lengths[other] ? edge < other : lengths[edge] > lengths[other];
  }
}

/** The two points of each edge of each simplex. */
export function endsOfEdges(corners: Uint32Array, size: number): Uint32Array {
  const pattern = EDGE_CORNERS[size].flat();
  const ends = new Uint32Array((corners.length / size) * pattern.length);
  for (let first = 0, next = 0; first < corners.length; first += size) {
    for (let k = 0; k < pattern.length; k++) ends[next++] = corners[first + pattern[k]];
  }
  return ends;
}
