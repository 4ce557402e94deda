import type { Host } from "../../kernels/backend.js";
import { incidence } from "../../kernels/incidence.js";
import { type Pattern, type SparseMatrix, strideOf, valuesPerBlock } from "../../kernels/operators.js";
import { combination } from "./arrays.js";

// Operations on the host's block-sparse matrices, for setting solvers up. Columns within a row are in no order.

/** What all matrices of single numbers share. */
export const SCALAR = { kind: "sparse", block: { height: 1, width: 1 } } as const;

/** A list of indices that grows as a pattern is found. */
export class IndexList {
  length = 0;
  private items: Uint32Array;

  constructor(expected: number) {
    this.items = new Uint32Array(Math.max(expected, 16));
  }

  /** Returns the new item's position. */
  push(item: number): number {
    if (this.length === this.items.length) {
      const larger = new Uint32Array(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length] = item;
    return this.length++;
  }

  toArray(): Uint32Array {
    return this.items.slice(0, this.length);
  }
}

export function transpose(matrix: SparseMatrix): SparseMatrix {
  const { block, rowCount, columnCount, rowStart, values } = matrix;
  const [height, width] = block.scalar ? [1, 1] : [block.height, block.width];
  const size = height * width;
  const rowOf = new Uint32Array(matrix.column.length);
  for (let row = 0; row < rowCount; row++) for (let k = rowStart[row]; k < rowStart[row + 1]; k++) rowOf[k] = row;

  const { first, positions } = incidence(matrix.column, columnCount);
  const column = new Uint32Array(positions.length);
  const flipped = new Float64Array(values.length);
  for (let k = 0, to = 0; k < positions.length; k++) {
    column[k] = rowOf[positions[k]];
    const from = positions[k] * size;
    for (let i = 0; i < height; i++) for (let j = 0; j < width; j++) flipped[to++] = values[from + j * height + i];
  }
  return {
    kind: "sparse",
    block: { ...block, height: block.width, width: block.height },
    rowCount: columnCount,
    columnCount: rowCount,
    rowStart: first,
    column,
    values: flipped,
  };
}

function productPattern(a: Pattern, b: Pattern): Pattern {
  const rowStart = new Uint32Array(a.rowCount + 1);
  const columns = new IndexList(a.column.length);
  const seenIn = new Int32Array(b.columnCount).fill(-1);
  for (let row = 0; row < a.rowCount; row++) {
    for (let k = a.rowStart[row]; k < a.rowStart[row + 1]; k++) {
      const middle = a.column[k];
      for (let l = b.rowStart[middle], end = b.rowStart[middle + 1]; l < end; l++) {
        const column = b.column[l];
        if (seenIn[column] === row) continue;
        seenIn[column] = row;
        columns.push(column);
      }
    }
    rowStart[row + 1] = columns.length;
  }
  return { rowCount: a.rowCount, columnCount: b.columnCount, rowStart, column: columns.toArray() };
}

/** The product of two matrices of full blocks. */
export function product(host: Host, a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  const pattern = productPattern(a, b);
  const block = { height: a.block.height, width: b.block.width };
  return { kind: "sparse", block, ...pattern, values: host.productValues(a, b, pattern) };
}

/** Adds a matrix to one whose pattern contains its own. */
export function addInto(target: SparseMatrix, { rowCount, rowStart, column, values, block }: SparseMatrix): void {
  const size = valuesPerBlock(block);
  for (let row = 0; row < rowCount; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const to = target.column.indexOf(column[k], target.rowStart[row]);
      for (let i = 0; i < size; i++) target.values[to * size + i] += values[k * size + i];
    }
  }
}

type Terms = readonly (readonly [number, SparseMatrix])[];

/** Σ weight · matrix, over matrices of one size and block shape. */
export function weightedTotal(terms: Terms): SparseMatrix {
  const [[, first]] = terms;
  if (terms.some(([, matrix]) => matrix.column !== first.column)) return merged(terms);
  return {
    ...first,
    values: combination(
      terms.map(([weight]) => weight),
      terms.map(([, matrix]) => matrix.values),
    ),
  };
}

/** The same sum on the union of the patterns. Blocks that a matrix repeats are added up. */
export function merged(terms: Terms): SparseMatrix {
  const [[, first]] = terms;
  const size = valuesPerBlock(first.block);
  const most = terms.reduce((count, [, matrix]) => count + matrix.column.length, 0);
  const rowStart = new Uint32Array(first.rowCount + 1);
  const columns = new IndexList(most);
  const values = new Float64Array(most * size);
  const place = new Int32Array(first.columnCount).fill(-1);
  for (let row = 0; row < first.rowCount; row++) {
    for (const [weight, matrix] of terms) {
      for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++) {
        const column = matrix.column[k];
        if (place[column] < rowStart[row]) place[column] = columns.push(column);
        for (let i = 0; i < size; i++) values[place[column] * size + i] += weight * matrix.values[k * size + i];
      }
    }
    rowStart[row + 1] = columns.length;
  }
  return { ...first, rowStart, column: columns.toArray(), values: values.slice(0, columns.length * size) };
}

/** The diagonal of a square matrix of full blocks, laid out as a vector. */
export function diagonalOfSparse({ block, rowCount, rowStart, column, values }: SparseMatrix): Float64Array {
  const { height } = block;
  const stride = strideOf(height);
  const diagonal = new Float64Array(rowCount * stride);
  for (let row = 0; row < rowCount; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (column[k] !== row) continue;
      for (let i = 0; i < height; i++) diagonal[row * stride + i] += values[(k * height + i) * height + i];
    }
  }
  return diagonal;
}

/** Multiplies each row by its entry of a vector, in place. */
export function scaleRows({ block, rowCount, rowStart, values }: SparseMatrix, factors: Float64Array): void {
  const { height, width } = block;
  const stride = strideOf(height);
  for (let row = 0; row < rowCount; row++) {
    const end = rowStart[row + 1] * height * width;
    for (let at = rowStart[row] * height * width; at < end; at += height) {
      for (let i = 0; i < height; i++) values[at + i] *= factors[row * stride + i];
    }
  }
}
