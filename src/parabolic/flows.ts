// A u, for a u that is large beside its differences, such as a temperature in kelvin.
import { memo } from "../../kernels/memo.js";
import type { SparseMatrix } from "../../kernels/operators.js";

/** A row's sum below this share of its entries' sizes is rounding. */
const ROUNDING = 8 * Number.EPSILON;

const known = new WeakMap<SparseMatrix, Uint8Array>();

/** 1 for each row that adds up to zero, and whose diagonal is so large that differences from uᵢ lose no digits. */
function balancedRows({ rowCount, rowStart, column, values }: SparseMatrix): Uint8Array {
  return new Uint8Array(rowCount).map((_, row) => {
    let [sum, size, diagonal] = [0, 0, 0];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      sum += values[k];
      size += Math.abs(values[k]);
      if (column[k] === row) diagonal += values[k];
    }
    return Number(Math.abs(sum) <= ROUNDING * size && 10 * Math.abs(diagonal) >= size);
  });
}

/**
 * load −= A u. Rows that add up to zero, as diffusion's do, act on the differences uⱼ − uᵢ. On u itself their rounding
 * would be a source, which in a very good conductor outweighs the true ones.
 */
export function subtractFlows(load: Float64Array, A: SparseMatrix, u: Float64Array): void {
  const { rowCount, rowStart, column, values } = A;
  const isBalanced = memo(known, A, () => balancedRows(A));
  for (let row = 0; row < rowCount; row++) {
    const level = isBalanced[row] ? u[row] : 0;
    let sum = 0;
    for (let k = rowStart[row], end = rowStart[row + 1]; k < end; k++) sum += values[k] * (u[column[k]] - level);
    load[row] -= sum;
  }
}
