// Matrices that the bulk–surface experiments assemble for themselves, so that they do not measure the library with its own.

/** Compressed rows, from `add(nodes, matrix)` for each cell. */
export function assembled(size, eachCell) {
  const rows = Array.from({ length: size }, () => new Map());
  eachCell((nodes, matrix) =>
    nodes.forEach((row, i) => nodes.forEach((to, j) => rows[row].set(to, (rows[row].get(to) ?? 0) + matrix[i][j]))),
  );
  const csr = { rowStart: [0], columns: [], values: [] };
  for (const row of rows) {
    csr.columns.push(...row.keys());
    csr.rowStart.push(csr.values.push(...row.values()));
  }
  return csr;
}

export function times({ rowStart, columns, values }, x) {
  const y = new Float64Array(rowStart.length - 1);
  for (let i = 0; i < y.length; i++)
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) y[i] += values[k] * x[columns[k]];
  return y;
}

/** xᵀ matrix x */
export const square = (matrix, x) => times(matrix, x).reduce((sum, value, i) => sum + value * x[i], 0);

export const minus = (a, b) => a.map((value, i) => value - b[i]);

const scaled = (factor, matrix) => matrix.map((row) => row.map((entry) => factor * entry));

/** The mass and stiffness matrices of a linear element of that length. */
export const segment = (h) => ({
  M: scaled(h / 6, [
    [2, 1],
    [1, 2],
  ]),
  A: scaled(1 / h, [
    [1, -1],
    [-1, 1],
  ]),
});
