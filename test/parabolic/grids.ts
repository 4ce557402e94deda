// Diffusion on a square or a cube, by products of linear elements, with the constraints that users put on it.

/** CSR from [row, column, value] in any order. */
export function csr(rowCount, entries) {
  const rows = Array.from({ length: rowCount }, () => []);
  for (const entry of entries) rows[entry[0]].push(entry);
  const [rowStart, sorted] = [[0], rows.flat()];
  for (const row of rows) rowStart.push(rowStart.at(-1) + row.length);
  return { rowStart, columns: sorted.map((entry) => entry[1]), values: sorted.map((entry) => entry[2]) };
}

function line(cells, element) {
  const sums = new Map();
  for (let cell = 0; cell < cells; cell++)
    element.forEach((value, k) => {
      const key = (cell + (k >> 1)) * (cells + 1) + cell + (k & 1);
      sums.set(key, (sums.get(key) ?? 0) + value);
    });
  return [...sums].map(([key, value]) => [Math.floor(key / (cells + 1)), key % (cells + 1), value]);
}

const shifted = (entries, rows, columns, factor = 1) => entries.map(([i, j, v]) => [i + rows, j + columns, factor * v]);

/** Mass, stiffness and a derivative. The first (cells + 1)^(dimension − 1) nodes are one side. */
function forms(cells, dimension) {
  const h = 1 / cells;
  const [m, k, c] = [
    [h / 3, h / 6, h / 6, h / 3],
    [1 / h, -1 / h, -1 / h, 1 / h],
    [0, 0.5, -0.5, 0],
  ].map((e) => line(cells, e));
  if (dimension === 1) return { mass: m, stiffness: k, slope: c };
  const { mass, stiffness } = forms(cells, dimension - 1);
  const side = (cells + 1) ** (dimension - 1);
  const kron = (a, b) => a.flatMap(([i, j, v]) => shifted(b, i * side, j * side, v));
  return { mass: kron(m, mass), stiffness: [...kron(k, mass), ...kron(m, stiffness)], slope: kron(c, mass) };
}

/**
 * @param trace Whether one side has unknowns of its own, with this diffusivity, tied to the bulk by its mass matrix.
 * @param mean Whether the integral of u is prescribed.
 * @param still Whether half of the body has no mass.
 */
export function diffusion({ cells, dimension = 2, wind = 0, trace, mean = false, still = false }) {
  const [bulk, side] = [(cells + 1) ** dimension, (cells + 1) ** (dimension - 1)];
  const n = bulk + (trace === undefined ? 0 : side);
  const { mass, stiffness, slope } = forms(cells, dimension);
  let M = still ? mass.filter(([i, j]) => i < bulk / 2 && j < bulk / 2) : mass;
  let A = wind ? [...stiffness, ...shifted(slope, 0, 0, wind)] : stiffness;
  let [B, m] = [[], 0];
  if (trace !== undefined) {
    const surface = forms(cells, dimension - 1);
    M = [...M, ...shifted(surface.mass, bulk, bulk)];
    A = [...A, ...shifted(surface.stiffness, bulk, bulk, trace)];
    [B, m] = [[...surface.mass, ...shifted(surface.mass, 0, bulk, -1)], side];
  }
  if (mean) [B, m] = [[...B, ...mass.map(([, j, v]) => [m, j, v])], m + 1];
  const load = new Float64Array(n);
  for (const [i, j, v] of mass) load[i] += v * Math.cos((5 * (j % (cells + 1))) / cells) * (1 + (3 * j) / bulk);
  return {
    M: csr(n, M),
    A: csr(n, A),
    ...(m > 0 && { B: csr(m, B), g: (t) => new Float64Array(m).fill(mean ? Math.sin(t) : 0, m - 1) }),
    f: (t) => load.map((value) => value * (1 + t)),
    initial: new Float64Array(n),
  };
}
