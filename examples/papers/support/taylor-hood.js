// Taylor–Hood matrices of any degree on the unit square, for experiments whose elements porogpu's cases do not have.
import { inverse, Matrix } from "ml-matrix";

/** Gauss–Legendre on [0, 1] with six points, which is exact to degree 11. */
const GAUSS = [
  [0.2386191860831969, 0.467913934572691],
  [0.6612093864662645, 0.3607615730481386],
  [0.932469514203152, 0.1713244923791704],
].flatMap(([x, weight]) => [-x, x].map((node) => [(1 + node) / 2, weight / 2]));

const range = (count) => Array.from({ length: count }, (_, k) => k);

/** On the triangle 0 ≤ t ≤ s ≤ 1: its lattice, and each basis function's value and two slopes at a point. */
function lagrange(degree) {
  const lattice = range(degree + 1).flatMap((i) => range(i + 1).map((j) => [i, j]));
  const powers = lattice.map(([i, j]) => [i - j, j]);
  const power = (x, n) => (n < 0 ? 0 : x ** n);
  const monomials = (s, t) => [
    powers.map(([a, b]) => power(s, a) * power(t, b)),
    powers.map(([a, b]) => a * power(s, a - 1) * power(t, b)),
    powers.map(([a, b]) => b * power(s, a) * power(t, b - 1)),
  ];
  const coefficients = inverse(new Matrix(lattice.map(([i, j]) => monomials(i / degree, j / degree)[0])));
  return { lattice, at: (s, t) => new Matrix(monomials(s, t)).mmul(coefficients).transpose().to2DArray() };
}

/**
 * Calls `visit` at every quadrature point of n × n squares, each cut along "/", with its weight, its place, and per
 * degree the basis functions that vanish on the boundary, as { index, value, gradient }.
 */
function integrate(n, degrees, visit) {
  const elements = degrees.map(lagrange);
  for (const [s, sWeight] of GAUSS) {
    for (const [share, tWeight] of GAUSS) {
      const tables = elements.map(({ at }) => at(s, s * share));
      for (let cell = 0; cell < 2 * n * n; cell++) {
        const square = [(cell >> 1) % n, Math.floor(cell / (2 * n))];
        const mirrored = (pair) => (cell % 2 ? pair.toReversed() : pair);
        const bases = degrees.map((degree, k) =>
          elements[k].lattice.flatMap((node, i) => {
            const [column, row] = mirrored(node).map((offset, axis) => degree * square[axis] + offset);
            if ([column, row].some((line) => line % (degree * n) === 0)) return [];
            const [value, ...slopes] = tables[k][i];
            return {
              index: (row - 1) * (degree * n - 1) + column - 1,
              value,
              gradient: mirrored(slopes).map((slope) => n * slope),
            };
          }),
        );
        const place = mirrored([s, s * share]).map((offset, axis) => (square[axis] + offset) / n);
        visit((sWeight * tWeight * s) / n ** 2, place, bases);
      }
    }
  }
}

/** Dense A, the pressure's mass and Laplace matrices, the divergence, and the loads, with both fields 0 on the boundary. */
export function taylorHood({ cells: n, degree, lambda, mu, force, source }) {
  const [nu, np] = [2 * (degree * n - 1) ** 2, ((degree - 1) * n - 1) ** 2];
  const zeros = (rows, columns) => range(rows).map(() => new Float64Array(columns));
  const [A, divergence, mass, laplace] = [zeros(nu, nu), zeros(np, nu), zeros(np, np), zeros(np, np)];
  const [f, g] = [new Float64Array(nu), new Float64Array(np)];
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1];
  integrate(n, [degree, degree - 1], (weight, place, [displacements, pressures]) => {
    const [load, inflow] = [force(...place), source(...place)];
    for (const v of displacements) {
      for (const c of [0, 1]) {
        f[2 * v.index + c] += weight * load[c] * v.value;
        for (const q of pressures) divergence[q.index][2 * v.index + c] += weight * q.value * v.gradient[c];
        for (const u of displacements) {
          A[2 * v.index + c][2 * u.index + c] += weight * mu * dot(u.gradient, v.gradient);
          for (const e of [0, 1]) {
            A[2 * v.index + c][2 * u.index + e] +=
              weight * (lambda * v.gradient[c] * u.gradient[e] + mu * v.gradient[e] * u.gradient[c]);
          }
        }
      }
    }
    for (const q of pressures) {
      g[q.index] += weight * inflow * q.value;
      for (const p of pressures) {
        mass[q.index][p.index] += weight * p.value * q.value;
        laplace[q.index][p.index] += weight * dot(p.gradient, q.gradient);
      }
    }
  });
  return { A, divergence, mass, laplace, f, g };
}
