import { boxMesh, type Mesh, simulate } from "porogpu";
import { describe, expect, test } from "vitest";
import { centroid, material, pointOf } from "./cases.js";
import { relativeError } from "./measures.js";

/** A box with a point that no cell uses before and after its own. */
function meshWithUnusedPoints(dimension: number): Mesh {
  const box = boxMesh({ size: [1, 2, 1.5].slice(0, dimension), cells: [3, 2, 2].slice(0, dimension) });
  const stray = new Array<number>(dimension).fill(9);
  const shifted = (indices: Uint32Array) => indices.map((index) => index + 1);
  return {
    ...box,
    points: Float64Array.of(...stray, ...box.points, ...stray),
    cells: shifted(box.cells),
    boundaries: Object.fromEntries(Object.entries(box.boundaries).map(([name, facets]) => [name, shifted(facets)])),
  };
}

const GRADIENT = [
  [0.1, 0.2, -0.3],
  [0.5, -0.4, 0.7],
  [0.9, 0.6, 0.8],
];
const SLOPE = [1, -2, 3];
const { lambda, mu } = material;
const [alpha, permeability, viscosity] = [0.8, 3, 2];

describe.each([
  [2, "P2/P1"],
  [3, "P2/P1"],
  [2, "P1/P1"],
  [3, "P1/P1"],
] as const)("in %dD with %s", (d, elements) => {
  // u = GRADIENT x, plus x² in its first component where the elements hold that, and p = 1 + SLOPE · x.
  const curvature = elements === "P2/P1" ? 1 : 0;
  const axes = [0, 1, 2].slice(0, d);
  const along = (row: number[], x: number[]) => axes.reduce((sum, j) => sum + row[j] * x[j], 0);
  const u = (x: number[]) => axes.map((i) => along(GRADIENT[i], x) + (i === 0 ? curvature * x[0] ** 2 : 0));
  const p = (x: number[]) => 1 + along(SLOPE, x);
  const stress = (x: number[]) => {
    const du = (i: number, j: number) =>
      (i < d && j < d ? GRADIENT[i][j] : 0) + (i + j === 0 ? 2 * curvature * x[0] : 0);
    const isotropic = lambda * (du(0, 0) + du(1, 1) + du(2, 2)) - alpha * p(x);
    const entry = (i: number, j: number) => mu * (du(i, j) + du(j, i)) + (i === j ? isotropic : 0);
    return [entry(0, 0), entry(1, 1), entry(2, 2), entry(0, 1), entry(1, 2), entry(0, 2)];
  };

  const mesh = meshWithUnusedPoints(d);
  const solve = () =>
    simulate(
      {
        mesh,
        elements,
        materials: { default: { ...material, alpha, permeability, viscosity } },
        boundaries: [
          {
            on: Object.keys(mesh.boundaries),
            displacement: axes.map((i) => (x, y, z) => u([x, y, z])[i]),
            pressure: (x, y, z) => p([x, y, z]),
          },
        ],
        bodyForce: axes.map((i) => alpha * SLOPE[i] - (i === 0 ? 2 * curvature * (lambda + 2 * mu) : 0)),
        initial: "steady",
        time: { end: 1, steps: 2 },
        solver: { tolerance: 1e-10 },
      },
      { backend: "cpu" },
    );

  test("fields() follows the mesh's own points and cells, with 0 at unused points", async () => {
    const fields = (await solve()).final.fields();
    const used = Array.from({ length: mesh.points.length / d - 2 }, (_, k) => pointOf(mesh, k + 1));
    const centroids = Array.from({ length: mesh.cells.length / (d + 1) }, (_, cell) => centroid(mesh, cell));
    const zero = axes.map(() => 0);
    const flux = axes.map((i) => (-permeability / viscosity) * SLOPE[i]);
    const expected = {
      displacement: [...zero, ...used.flatMap(u), ...zero],
      pressure: [0, ...used.map(p), 0],
      stress: centroids.flatMap(stress),
      flux: centroids.flatMap(() => flux),
    };
    for (const name of ["displacement", "pressure", "stress", "flux"] as const) {
      expect(relativeError(fields[name], expected[name]), name).toBeLessThan(1e-8);
    }
  });

  test("sample() gives the solution inside a cell, on a face and at a corner", async () => {
    const { final } = await solve();
    const points = [
      [0.41, 1.37, 0.29],
      [1, 0.3, 0.9],
      [1, 2, 1.5],
    ];
    for (const x of points.map((point) => point.slice(0, d))) {
      const { displacement, pressure } = final.sample(x);
      expect(relativeError([...displacement, pressure], [...u(x), p(x)])).toBeLessThan(1e-8);
    }
  });
});
