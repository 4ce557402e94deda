// Basis functions at fixed points of a cell, and fields read through them.
import { strideOf } from "../../kernels/operators.js";
import type { LagrangeElement } from "../../kernels/forms/lagrange.js";
import type { Space } from "../fem/space.js";
import { memo } from "../../kernels/memo.js";
import type { Facets } from "../fem/facets.js";

/** In barycentric coordinates. */
export type Points = readonly (readonly number[])[];

/** A small matrix without its zeros, of which bases have many at nodes and on facets. */
export class Table {
  readonly rows: number;
  private readonly ends: Int32Array;
  private readonly columns: Int32Array;
  private readonly entries: Float64Array;

  constructor(matrix: Points) {
    const kept = matrix.map((row) => [...row.entries()].filter(([, entry]) => Math.abs(entry) > 1e-14));
    let count = 0;
    this.rows = matrix.length;
    this.ends = Int32Array.from(kept, (row) => (count += row.length));
    this.columns = Int32Array.from(kept.flat(), ([column]) => column);
    this.entries = Float64Array.from(kept.flat(), ([, entry]) => entry);
  }

  /** Adds `scale` times its product with x to y. Both have rows of `width` ≤ 3 numbers, from the given entries on. */
  addProduct(width: number, scale: number, x: Float64Array, xAt: number, y: Float64Array, yAt: number): void {
    const { rows, ends, columns, entries } = this;
    for (let row = 0, k = 0; row < rows; row++, yAt += width) {
      let first = 0;
      let second = 0;
      let third = 0;
      for (const end = ends[row]; k < end; k++) {
        const at = xAt + columns[k] * width;
        first += entries[k] * x[at];
        if (width > 1) second += entries[k] * x[at + 1];
        if (width > 2) third += entries[k] * x[at + 2];
      }
      y[yAt] += scale * first;
      if (width > 1) y[yAt + 1] += scale * second;
      if (width > 2) y[yAt + 2] += scale * third;
    }
  }
}

/** For each of the barycentric coordinates λ₁ … λ_d, the basis functions' derivatives by it at a point. */
export const slopesAt = (element: LagrangeElement, lambda: readonly number[]): number[][] =>
  lambda.slice(1).map((_, v) => element.slopes(lambda, 0, v + 1));

/** Short arrays are cleared faster by a loop than by `fill`. */
export function clear(values: Float64Array): Float64Array {
  for (let k = 0; k < values.length; k++) values[k] = 0;
  return values;
}

/** Reads fields of a space at the same points of every cell. Each result holds until the next call of its method. */
export class Sampler {
  private readonly tables: Record<"values" | "slopes", Table>;
  private readonly local: Float64Array;
  private readonly sampled: Record<"values" | "slopes" | "gradients", Float64Array>;
  private readonly stride: number;

  constructor(
    private readonly space: Space,
    private readonly components: number,
    points: Points,
  ) {
    const { element, grid, nodesPerCell } = space;
    this.tables = {
      values: new Table(points.map((lambda) => element.values(lambda))),
      slopes: new Table(points.flatMap((lambda) => slopesAt(element, lambda))),
    };
    this.stride = strideOf(components);
    this.local = new Float64Array(nodesPerCell * components);
    const sized = (perValue: number): Float64Array => new Float64Array(points.length * components * perValue);
    this.sampled = { values: sized(1), slopes: sized(grid.dimension), gradients: sized(grid.dimension) };
  }

  /** By point and component. */
  values(field: Float64Array, cell: number): Float64Array {
    const values = clear(this.sampled.values);
    this.tables.values.addProduct(this.components, 1, this.nodal(field, cell), 0, values, 0);
    return values;
  }

  /** By point, component and axis. */
  gradients(field: Float64Array, cell: number): Float64Array {
    const { components, space, sampled } = this;
    const { dimension: d, gradients: geometry } = space.grid;
    const { gradients } = sampled;
    const slopes = clear(sampled.slopes);
    this.tables.slopes.addProduct(components, 1, this.nodal(field, cell), 0, slopes, 0);
    // Written out by dimension, since this is the innermost loop of every estimator.
    for (let axis = 0; axis < d; axis++) {
      const g1 = geometry[cell * d * d + axis];
      const g2 = geometry[(cell * d + 1) * d + axis];
      const g3 = d === 3 ? geometry[(cell * d + 2) * d + axis] : 0;
      for (let first = 0, k = axis; first < slopes.length; first += d * components) {
        for (let at = first; at < first + components; at++, k += d)
          gradients[k] =
            g1 * slopes[at] + g2 * slopes[at + components] + (d === 3 ? g3 * slopes[at + 2 * components] : 0);
      }
    }
    return gradients;
  }

  /** By node and component. */
  nodal(field: Float64Array, cell: number): Float64Array {
    const { components, stride, local } = this;
    const { cellNodes, nodesPerCell } = this.space;
    for (let i = 0, k = 0; i < nodesPerCell; i++) {
      const first = cellNodes[cell * nodesPerCell + i] * stride;
      for (let c = 0; c < components; c++) local[k++] = field[first + c];
    }
    return local;
  }
}

/** For each order of a side's corners, a cell's basis at some points of its facet. */
export function tracesOf(facets: Facets, element: LagrangeElement, points: Points): Table[] {
  const known = new Map<string, number[]>();
  const valuesAt = (lambda: readonly number[]): number[] => memo(known, lambda.join(), () => element.values(lambda));
  return facets.pointsByOrder(points).map((inCell) => new Table(inCell.map(valuesAt)));
}
