// The problems on which the exponential integrators are measured.
import { evolve } from "porogpu/parabolic";

/** Compressed rows, from a function that gives a row's [column, value] pairs. */
export function sparseRows(count, entriesOf) {
  const rows = Array.from({ length: count }, (_, i) => entriesOf(i));
  const rowStart = [0];
  for (const row of rows) rowStart.push(rowStart.at(-1) + row.length);
  return { rowStart, columns: rows.flat().map(([j]) => j), values: rows.flat().map(([, value]) => value) };
}

export const product = ({ rowStart, columns, values }, x) =>
  Array.from({ length: rowStart.length - 1 }, (_, i) => {
    let sum = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) sum += values[k] * x[columns[k]];
    return sum;
  });

/**
 * Heat in the unit square, with a dynamic condition on y = 0, by bilinear elements on cells × cells squares.
 * The unknowns are u at the free nodes, row by row, and then p, which the constraint ties to u's trace.
 */
export function dynamicBoundary(cells = 32, kappa = 0.02) {
  const [h, width] = [1 / cells, cells - 1];
  const bulk = width * cells;
  // Entries of the matrices on a line, between nodes d apart. The node on y = 0 has only one element.
  const mass = (d, isEnd) => (d ? h / 6 : (isEnd ? h : 2 * h) / 3);
  const stiffness = (d, isEnd) => (d ? -1 : isEnd ? 1 : 2) / h;
  const near = (i, count) => [-1, 0, 1].filter((d) => i + d >= 0 && i + d < count);
  const lineRow = (i, first) => near(i, width).map((d) => [first + i + d, mass(d)]);
  const matrix = (entry) =>
    sparseRows(bulk + width, (row) => {
      const [i, j] = [row % width, Math.floor(row / width)];
      if (row >= bulk) return lineRow(i, bulk);
      return near(j, cells).flatMap((dy) =>
        near(i, width).map((dx) => [row + dy * width + dx, entry(dx, dy, j === 0)]),
      );
    });
  const lineMass = sparseRows(width, (i) => lineRow(i, 0));
  const x = (row) => ((row % width) + 1) * h;
  const y = (row) => (row < bulk ? Math.floor(row / width) * h : 0);
  return {
    M: matrix((dx, dy, isEnd) => mass(dx) * mass(dy, isEnd)),
    A: matrix((dx, dy, isEnd) => kappa * (stiffness(dx) * mass(dy, isEnd) + mass(dx) * stiffness(dy, isEnd))),
    B: sparseRows(width, (i) => [
      [i, -1],
      [bulk + i, 1],
    ]),
    f(t, u) {
      const source = u
        .subarray(bulk)
        .map((p, i) => -3 * Math.cos(2 * Math.PI * t) * Math.sin(2 * Math.PI * x(i)) - p ** 3);
      const load = new Float64Array(u.length);
      load.set(product(lineMass, source), bulk);
      return load;
    },
    initial: Array.from({ length: bulk + width }, (_, k) => Math.sin(Math.PI * x(k)) * Math.cos(2.5 * Math.PI * y(k))),
  };
}

export const energyNorm = ({ A }, u) => Math.sqrt(product(A, u).reduce((sum, value, i) => sum + value * u[i], 0));

export const difference = (u, v) => u.map((value, i) => value - v[i]);

/** Three unknowns whose sum is sin t. */
export const THREE = {
  M: [
    [1, 0, 0],
    [0, 2, 0],
    [0, 0, 3],
  ],
  A: [
    [2, -1, 0],
    [-1, 2, -1],
    [0, -1, 2],
  ],
  B: [[1, 1, 1]],
  f: (t, u) => u.map((value) => -(value ** 3)),
  g: (t) => [Math.sin(t)],
  gRate: (t) => [Math.cos(t)],
  initial: [1, 0, -1],
};

/** u at the end. */
export async function exponential(problem, order, end, steps, options) {
  const { final } = await evolve({ ...problem, time: { end, steps }, scheme: { name: "exponential", order } }, options);
  return final.u;
}
