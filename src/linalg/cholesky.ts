import { type SparseMatrix, strideOf } from "../../kernels/operators.js";

/** A pivot that has lost this much of its diagonal entry belongs to a dependent row. */
const DEPENDENT = 1e-13;

/**
 * The inverse G of a small matrix's Cholesky factor, on the entries where `free` is positive. GᵀG inverts the matrix
 * and, unlike the inverse itself, stays semi-definite when rounded to f32. Dependent rows are left out.
 */
export function inverseFactor(matrix: SparseMatrix, free: Float64Array): { factor: SparseMatrix; isDefinite: boolean } {
  const { rowCount, block } = matrix;
  const { height } = block;
  const n = rowCount * height;
  const factor = new Float64Array(n * n);
  for (let row = 0; row < rowCount; row++) {
    for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++) {
      for (let j = 0, at = k * height * height; j < height; j++) {
        for (let i = 0; i < height; i++)
          factor[(row * height + i) * n + matrix.column[k] * height + j] += matrix.values[at++];
      }
    }
  }

  let isDefinite = true;
  const inversePivot = new Float64Array(n);
  // Column j of G is row j here, so that both inner loops run along memory.
  const inverse = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    if (!(free[Math.floor(i / height) * strideOf(height) + (i % height)] > 0)) continue;
    const entry = factor[i * n + i];
    let pivot = entry;
    for (let j = 0; j < i; j++) {
      let rest = factor[i * n + j];
      for (let k = 0; k < j; k++) rest -= factor[i * n + k] * factor[j * n + k];
      pivot -= (factor[i * n + j] = rest * inversePivot[j]) ** 2;
    }
    if (!(pivot > DEPENDENT * entry)) {
      isDefinite = false;
      continue;
    }
    inverse[i * n + i] = inversePivot[i] = 1 / Math.sqrt(pivot);
    for (let j = 0; j < i; j++) {
      let total = 0;
      for (let k = j; k < i; k++) total += factor[i * n + k] * inverse[j * n + k];
      inverse[j * n + i] = -total * inversePivot[i];
    }
  }

  const rowStart = Uint32Array.from({ length: rowCount + 1 }, (_, row) => (row * (row + 1)) / 2);
  const column = new Uint32Array(rowStart[rowCount]);
  const values = new Float64Array(column.length * height * height);
  for (let row = 0, at = 0; row < rowCount; row++) {
    for (let other = 0; other <= row; other++) {
      column[rowStart[row] + other] = other;
      for (let j = 0; j < height; j++) {
        for (let i = 0; i < height; i++) values[at++] = inverse[(other * height + j) * n + row * height + i];
      }
    }
  }
  return { factor: { ...matrix, rowStart, column, values }, isDefinite };
}
