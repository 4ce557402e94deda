// Manufactured solutions made of plane waves. They are linear in time, where no step errs.
import { boxMesh, type Case, type Expression, type Mesh, type Step } from "porogpu";
import { moved } from "../simulate/cases.js";
import { randomSource, verticesOf } from "../support/distorted-mesh.js";

export const dot = (a: number[], b: number[]) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** A function, and its first two derivatives. */
export type Profile = (s: number) => [number, number, number];
export const sine: Profile = (s) => [Math.sin(s), Math.cos(s), -Math.sin(s)];
export const power =
  (n: number): Profile =>
  (s) => [s ** n, n * s ** (n - 1), n > 1 ? n * (n - 1) * s ** (n - 2) : 0];

export function solidOf(poisson: number) {
  return { lambda: (2 * poisson) / (1 - 2 * poisson), mu: 1 };
}

/**
 * A shear wave, and a wave of dilation whose total pressure stays of order one however large λ is, on the unit square
 * or cube. One side takes a traction and an inflow, and another leaks.
 */
export function waves(dimension: number, poisson: number, solid: Profile = sine, fluid: Profile = sine) {
  const material = { ...solidOf(poisson), alpha: 0.8, storage: 0.5, permeability: 0.7, viscosity: 1 };
  const { lambda, mu, alpha, storage, permeability } = material;
  const [shear, k, l, m] = [
    [1.5, -2, 0],
    [2, 1.5, -1],
    [-1, 1.8, 0.7],
    [1.5, -2, 1],
  ].map((vector) => vector.slice(0, dimension));
  const parts = [
    { a: shear, k },
    { a: l.map((entry) => entry / (lambda + 2 * mu)), k: l },
  ];
  const overParts = (x: number[], derivative: number, factor: (a: number[], k: number[]) => number) =>
    parts.reduce((sum, { a, k }) => sum + factor(a, k) * solid(dot(k, x))[derivative], 0);
  const u = (x: number[], c: number) => overParts(x, 0, (a) => a[c]);
  const p = (x: number[], derivative = 0) => fluid(dot(m, x))[derivative];
  const dilation = (x: number[]) => overParts(x, 1, dot);
  const totalPressure = (x: number[]) => alpha * p(x) - lambda * dilation(x);
  const stress = (x: number[], i: number, j: number) =>
    overParts(x, 1, (a, k) => mu * (a[i] * k[j] + a[j] * k[i])) - (i === j ? totalPressure(x) : 0);
  const flux = (x: number[], c: number) => -permeability * m[c] * p(x, 1);

  const of =
    (value: (x: number[]) => number): Expression =>
    (x, y, z, t) =>
      t * value([x, y, z]);
  const vector = (value: (x: number[], c: number) => number) => m.map((_, c) => of((x) => value(x, c)));
  const problem = {
    materials: { default: material },
    boundaries: [
      { on: ["xmin", "ymin", "zmin", "zmax"].slice(0, 2 * dimension - 2), displacement: vector(u), pressure: of(p) },
      { on: "ymax", displacement: vector(u), robin: { conductance: 2, pressure: of((x) => p(x) - flux(x, 1) / 2) } },
      { on: "xmax", traction: vector((x, c) => stress(x, 0, c)), inflow: of((x) => -flux(x, 0)) },
    ],
    bodyForce: vector(
      (x, c) =>
        alpha * m[c] * p(x, 1) - overParts(x, 2, (a, k) => mu * dot(k, k) * a[c] + (lambda + mu) * dot(a, k) * k[c]),
    ),
    source: (x, y, z, t) =>
      alpha * dilation([x, y, z]) + storage * p([x, y, z]) - t * permeability * dot(m, m) * p([x, y, z], 2),
    time: { end: 1, steps: 1 },
    scheme: { name: "implicit", order: 1 },
  } satisfies Omit<Case, "mesh">;
  const exact = { displacement: (x: number[]) => m.map((_, c) => u(x, c)), pressure: p, totalPressure };
  return { problem, exact, stress, flux };
}

/** A field's relative L2 error at t = 1, by quasi-Monte Carlo quadrature. */
export function errorOf(
  final: Step,
  exact: ReturnType<typeof waves>["exact"],
  field: keyof typeof exact,
  count = 600,
): number {
  const strides = [2, 3, 5].slice(0, final.mesh.dimension).map(Math.sqrt);
  const points = Array.from({ length: count }, (_, n) => strides.map((stride) => ((n + 1) * stride) % 1));
  const expected = points.flatMap((x) => exact[field](x));
  const differences = points.flatMap((x) => final.sample(x)[field]!).map((value, k) => value - expected[k]);
  return Math.sqrt(dot(differences, differences) / dot(expected, expected));
}

export function unitBox(dimension: number, cells: number): Mesh {
  return boxMesh({ size: Array<number>(dimension).fill(1), cells: Array<number>(dimension).fill(cells) });
}

/** The same, with its points moved within its faces, and each cell's corners in an order of their own. */
export function shakenBox(dimension: number, cells: number): Mesh {
  const random = randomSource(3);
  const mesh = moved(unitBox(dimension, cells), (point) =>
    point.map((x) => (x === 0 || x === 1 ? x : x + (0.2 * random()) / cells)),
  );
  const shuffled = verticesOf(mesh).flatMap((corners) =>
    corners
      .map((corner) => [random(), corner])
      .sort(([a], [b]) => a - b)
      .map(([, corner]) => corner),
  );
  return { ...mesh, cells: Uint32Array.from(shuffled) };
}
