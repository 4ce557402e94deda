import type { Grid } from "./grid.js";
import type { FacetPatch } from "./patch.js";

/** All facets of a grid. A side is a cell's view of one, named by the position of its opposite corner in `grid.cells`. */
export class Facets {
  readonly count: number;
  readonly facetOf: Int32Array;
  /** The other side of each side's facet, or −1 on the boundary. */
  readonly across: Int32Array;
  /** Each side's corners by ascending vertex, as digits in base 4. Both sides then agree on the facet's points. */
  readonly orderOf: Uint8Array;
  /** The cell's height over each side. */
  readonly heights: Float64Array;
  /** For each facet: one of its sides, and its measure. */
  readonly sideOf: Int32Array;
  readonly measures: Float64Array;

  constructor(readonly grid: Grid) {
    const { cells, dimension: d } = grid;
    this.orderOf = new Uint8Array(cells.length).map((_, side) => this.orderAt(side));
    this.across = this.matchSides();
    this.heights = new Float64Array(cells.length).map(
      (_, side) => 1 / Math.hypot(...grid.gradientOf(this.cellOf(side), side % (d + 1))),
    );
    this.sideOf = this.across.map((_, side) => side).filter((side) => this.across[side] < side);
    this.count = this.sideOf.length;
    this.facetOf = new Int32Array(cells.length);
    this.measures = new Float64Array(this.count);
    this.sideOf.forEach((side, facet) => {
      this.facetOf[side] = facet;
      if (this.across[side] >= 0) this.facetOf[this.across[side]] = facet;
      this.measures[facet] = (d * grid.measures[this.cellOf(side)]) / this.heights[side];
    });
  }

  cellOf(side: number): number {
    return Math.floor(side / (this.grid.dimension + 1));
  }

  /** Outwards. */
  normalOf(side: number): number[] {
    const gradient = this.grid.gradientOf(this.cellOf(side), side % (this.grid.dimension + 1));
    return gradient.map((entry) => -entry * this.heights[side]);
  }

  sidesIn({ cells, opposite }: FacetPatch): Uint32Array {
    return cells.map((cell, k) => cell * (this.grid.dimension + 1) + opposite[k]);
  }

  /** For each order of corners, some points of a facet as points of the cell. */
  pointsByOrder(points: readonly (readonly number[])[]): number[][][] {
    return Array.from({ length: 4 ** this.grid.dimension }, (_, order) =>
      points.map((onFacet) => {
        const lambda = new Array<number>(onFacet.length + 1).fill(0);
        onFacet.forEach((share, k) => (lambda[((order >> (2 * k)) & 3) % lambda.length] += share));
        return lambda;
      }),
    );
  }

  private orderAt(side: number): number {
    const { cells, dimension: d } = this.grid;
    const first = side - (side % (d + 1));
    let order = 0;
    for (let at = first; at <= first + d; at++) {
      let rank = 0;
      for (let other = first; other <= first + d; other++) if (other !== side && cells[other] < cells[at]) rank++;
      if (at !== side) order |= (at - first) << (2 * rank);
    }
    return order;
  }

  /** Each vertex keeps a linked list of the unmatched sides of which it is the lowest. */
  private matchSides(): Int32Array {
    const { cells, dimension: d, vertexCount } = this.grid;
    const vertexOf = (side: number, rank: number): number =>
      cells[side - (side % (d + 1)) + ((this.orderOf[side] >> (2 * rank)) & 3)];
    const [across, older, newest] = [cells.length, cells.length, vertexCount].map((n) => new Int32Array(n).fill(-1));
    for (let side = 0; side < cells.length; side++) {
      const [low, middle, high] = [vertexOf(side, 0), vertexOf(side, 1), vertexOf(side, d - 1)];
      let other = newest[low];
      while (other >= 0 && (vertexOf(other, 1) !== middle || vertexOf(other, d - 1) !== high)) other = older[other];
      if (other >= 0 && across[other] < 0) [across[side], across[other]] = [other, side];
      else [older[side], newest[low]] = [newest[low], side];
    }
    return across;
  }
}
