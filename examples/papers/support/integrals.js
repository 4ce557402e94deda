// Integrals over meshes of triangles.

/** Gauss's n points on (0, 1), with their weights: Newton's method on Legendre's polynomial. */
function gauss(n) {
  return Array.from({ length: n }, (_, k) => {
    let [x, slope] = [Math.cos((Math.PI * (k + 0.75)) / (n + 0.5)), 0];
    for (let step = 0; step < 6; step++) {
      let [value, before] = [x, 1];
      for (let m = 2; m <= n; m++) [value, before] = [((2 * m - 1) * x * value - (m - 1) * before) / m, value];
      slope = (n * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return [(1 + x) / 2, 1 / ((1 - x * x) * slope ** 2)];
  });
}

/** Their square, collapsed to a triangle: barycentric coordinates and a weight. */
function ruleOf(degree) {
  const line = gauss(Math.ceil(degree / 2) + 1);
  return line.flatMap(([a, v]) => line.map(([b, w]) => [a, (1 - a) * b, (1 - a) * (1 - b), 2 * (1 - a) * v * w]));
}

/**
 * ∫ f over a mesh. f receives the point, and a function that takes values at the mesh's points to their linear
 * interpolant there: [value, slope in x, slope in y]. The rule is exact up to that degree.
 */
export function integral({ points, cells }, f, degree = 6) {
  const rule = ruleOf(degree);
  let total = 0;
  for (let first = 0; first < cells.length; first += 3) {
    const corners = [...cells.subarray(first, first + 3)];
    const [x, y] = [0, 1].map((axis) => corners.map((corner) => points[2 * corner + axis]));
    const twice = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
    const slopes = [y, x.map((value) => -value)].map((c) =>
      [0, 1, 2].map((k) => (c[(k + 1) % 3] - c[(k + 2) % 3]) / twice),
    );
    for (const lambda of rule) {
      const mix = (values, weights = lambda) => values.reduce((sum, value, k) => sum + value * weights[k], 0);
      const linear = (valueAt) => [lambda, ...slopes].map((weights) => mix(corners.map(valueAt), weights));
      total += (Math.abs(twice) / 2) * lambda[3] * f([mix(x), mix(y)], linear);
    }
  }
  return total;
}

/** The L² norm of a linear field, given as a function of the point's index. */
export const normOfLinear = (mesh, valueAt) => Math.sqrt(integral(mesh, (_, linear) => linear(valueAt)[0] ** 2));
