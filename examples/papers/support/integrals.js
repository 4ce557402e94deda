// Integrals over meshes of triangles.

/** Gauss's four points on (0, 1), with their weights. */
const GAUSS = [-1, 1].flatMap((outer) =>
  [-1, 1].map((side) => [
    (1 + side * Math.sqrt(3 / 7 + (outer * 2 * Math.sqrt(1.2)) / 7)) / 2,
    (18 - outer * Math.sqrt(30)) / 72,
  ]),
);

/** Their square, collapsed to a triangle: barycentric coordinates and a weight. It has degree 6. */
const RULE = GAUSS.flatMap(([a, v]) => GAUSS.map(([b, w]) => [a, (1 - a) * b, (1 - a) * (1 - b), 2 * (1 - a) * v * w]));

/**
 * ∫ f over a mesh. f receives the point, and a function that takes values at the mesh's points to their linear
 * interpolant there: [value, slope in x, slope in y].
 */
export function integral({ points, cells }, f) {
  let total = 0;
  for (let first = 0; first < cells.length; first += 3) {
    const corners = [...cells.subarray(first, first + 3)];
    const [x, y] = [0, 1].map((axis) => corners.map((corner) => points[2 * corner + axis]));
    const twice = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
    const slopes = [y, x.map((value) => -value)].map((c) =>
      [0, 1, 2].map((k) => (c[(k + 1) % 3] - c[(k + 2) % 3]) / twice),
    );
    for (const lambda of RULE) {
      const mix = (values, weights = lambda) => values.reduce((sum, value, k) => sum + value * weights[k], 0);
      const linear = (valueAt) => [lambda, ...slopes].map((weights) => mix(corners.map(valueAt), weights));
      total += (Math.abs(twice) / 2) * lambda[3] * f([mix(x), mix(y)], linear);
    }
  }
  return total;
}

/** The L² norm of a linear field, given as a function of the point's index. */
export const normOfLinear = (mesh, valueAt) => Math.sqrt(integral(mesh, (_, linear) => linear(valueAt)[0] ** 2));
