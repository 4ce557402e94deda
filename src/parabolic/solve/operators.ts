import type { Backend, LinearOperator } from "../../../kernels/backend.js";
import type { SparseMatrix } from "../../../kernels/operators.js";
import { rangeOf } from "../../index-arrays.js";
import { SCALAR } from "../../linalg/sparse.js";
import { assign, chain } from "../../linalg/vectors.js";

const LONGEST_ROW = 512;

/**
 * A matrix on a backend. One thread adds up a row, so a row as long as a mean value's would hold up a GPU and lose
 * digits in f32. Such rows are summed in pieces.
 */
export function operatorOf(backend: Backend, matrix: SparseMatrix): LinearOperator {
  const { rowCount, rowStart } = matrix;
  if (rowStart.every((start, i) => i === 0 || start - rowStart[i - 1] <= LONGEST_ROW)) return backend.operator(matrix);
  const [cuts, firstPiece] = [[] as number[], new Uint32Array(rowCount + 1)];
  for (let row = 0; row < rowCount; firstPiece[++row] = cuts.length)
    for (let k = rowStart[row]; k < rowStart[row + 1]; k += LONGEST_ROW) cuts.push(k);
  const count = cuts.length;
  const pieces = { ...matrix, rowCount: count, rowStart: Uint32Array.from([...cuts, rowStart[rowCount]]) };
  const ones = { rowStart: firstPiece, column: rangeOf(0, count), values: new Float64Array(count).fill(1) };
  return chain(backend, [
    backend.operator(pieces),
    operatorOf(backend, { ...SCALAR, rowCount, columnCount: count, ...ones }),
  ]);
}

export function identityOperator(backend: Backend, size: number): LinearOperator {
  return { rows: size, columns: size, apply: (x, y) => assign(backend, y, 1, x) };
}
