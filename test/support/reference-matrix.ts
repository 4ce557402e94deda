import type { Precision } from "../../kernels/backend.js";
import type { SparseMatrix } from "../../kernels/operators.js";
import { EPSILON } from "./backends.js";

/** The room that a node takes in a vector, by its number of components. */
export const STRIDE: Record<number, number> = { 1: 1, 2: 2, 3: 4, 6: 8 };

/** Exact values, and the size of the terms from which each was computed: rounding errors are measured against that. */
export interface Expected {
  values: Float64Array;
  sizes: Float64Array;
}

/** A list of entries, in which repeats add up. Indices are positions in a backend's vectors. */
export class ReferenceMatrix {
  private readonly indices: number[] = [];
  private readonly numbers: number[] = [];

  constructor(
    readonly rows: number,
    readonly columns: number,
  ) {}

  static of({ block, rowCount, columnCount, rowStart, column, values }: SparseMatrix): ReferenceMatrix {
    const [down, across] = [STRIDE[block.height], STRIDE[block.width]];
    const matrix = new ReferenceMatrix(rowCount * down, columnCount * across);
    for (let row = 0, next = 0; row < rowCount; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        for (let j = 0; j < block.width; j++) {
          if (block.scalar) matrix.add(row * down + j, column[k] * across + j, values[k]);
          else
            for (let i = 0; i < block.height; i++) matrix.add(row * down + i, column[k] * across + j, values[next++]);
        }
      }
    }
    return matrix;
  }

  add(row: number, column: number, value: number, size = Math.abs(value)): void {
    this.indices.push(row, column);
    this.numbers.push(value, size);
  }

  times(x: Float64Array, scale = 1): Expected {
    return this.collect(this.rows, (row, column) => [row, scale * x[column]]);
  }

  /** Column after column. */
  dense(): Expected {
    return this.collect(this.rows * this.columns, (row, column) => [column * this.rows + row, 1]);
  }

  diagonal(): Expected {
    return this.collect(this.rows, (row, column) => [row, row === column ? 1 : 0]);
  }

  private collect(length: number, place: (row: number, column: number) => [at: number, weight: number]): Expected {
    const { indices, numbers } = this;
    const [values, sizes] = [new Float64Array(length), new Float64Array(length)];
    for (let k = 0; k < indices.length; k += 2) {
      const [at, weight] = place(indices[k], indices[k + 1]);
      values[at] += numbers[k] * weight;
      sizes[at] += numbers[k + 1] * Math.abs(weight);
    }
    return { values, sizes };
  }
}

/** The largest error, in epsilons of the entry's size. Where no term contributes, as on padding, only 0 will do. */
export function epsilonsOff(actual: ArrayLike<number>, { values, sizes }: Expected, precision: Precision): number {
  if (actual.length !== values.length) throw new Error(`Expected ${values.length} values, not ${actual.length}.`);
  const worst = values.reduce(
    (largest, value, i) => (actual[i] === value ? largest : Math.max(largest, Math.abs(actual[i] - value) / sizes[i])),
    0,
  );
  return worst / EPSILON[precision];
}
