import { type Case, type Expression, type Sample, simulate } from "porogpu";
import { describe, expect, test } from "vitest";
import { material } from "./cases.js";
import { expectOrder, observedOrders } from "./measures.js";

const { lambda, mu, alpha, storage, permeability } = material;
const dot = (a: number[], b: number[]) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** The pressure is t · profile(m · x): the profile and its first two derivatives. */
type Profile = (s: number) => [number, number, number];
const wave: Profile = (s) => [Math.cos(s), -Math.sin(s), -Math.cos(s)];
const ramp: Profile = (s) => [s, 1, 0];

/** Plane waves u = t a sin(k · x) on the unit square or cube. They are linear in time, where no step errs. */
function manufactured(dimension: number, profile: Profile) {
  const [a, k, m] = [
    [1, -0.7, 0.5],
    [2, 1.5, -1],
    [1.5, -2, 1],
  ].map((vector) => vector.slice(0, dimension));
  const of =
    (value: (x: number[]) => number): Expression =>
    (x, y, z, t) =>
      t * value([x, y, z]);
  const vector = (value: (x: number[], c: number) => number) => a.map((_, c) => of((x) => value(x, c)));
  const u = (x: number[], c: number) => a[c] * Math.sin(dot(k, x));
  const p = (x: number[], derivative = 0) => profile(dot(m, x))[derivative];
  const dilation = (x: number[]) => dot(a, k) * Math.cos(dot(k, x));
  const traction = (x: number[], c: number) =>
    mu * (a[0] * k[c] + a[c] * k[0]) * Math.cos(dot(k, x)) + (c === 0 ? lambda * dilation(x) - alpha * p(x) : 0);

  const problem = {
    materials: { default: material },
    boundaries: [
      {
        on: ["xmin", "ymin", "ymax", "zmin", "zmax"].slice(0, 2 * dimension - 1),
        displacement: vector(u),
        pressure: of(p),
      },
      { on: "xmax", traction: vector(traction), inflow: of((x) => permeability * m[0] * p(x, 1)) },
    ],
    bodyForce: vector(
      (x, c) =>
        (mu * dot(k, k) * a[c] + (lambda + mu) * dot(a, k) * k[c]) * Math.sin(dot(k, x)) + alpha * m[c] * p(x, 1),
    ),
    source: (x, y, z, t) =>
      alpha * dilation([x, y, z]) + storage * p([x, y, z]) - t * permeability * dot(m, m) * p([x, y, z], 2),
    time: { end: 1, steps: 2 },
    scheme: { name: "implicit" },
    solver: { tolerance: 1e-8 },
  } satisfies Omit<Case, "mesh">;
  const exact = (x: number[]): Sample => ({ displacement: a.map((_, c) => u(x, c)), pressure: p(x) });
  return { problem, exact };
}

/** L2 errors at t = 1, by quasi-Monte Carlo quadrature, on meshes with these numbers of cells along an edge. */
async function errorsOf(dimension: number, elements: Case["elements"], profile: Profile, divisions: number[]) {
  const { problem, exact } = manufactured(dimension, profile);
  const strides = [2, 3, 5].slice(0, dimension).map(Math.sqrt);
  const points = Array.from({ length: 3000 }, (_, n) => strides.map((stride) => ((n + 1) * stride) % 1));
  const errors = { displacement: [] as number[], pressure: [] as number[] };
  for (const n of divisions) {
    const box = { size: strides.map(() => 1), cells: strides.map(() => n) };
    const { final } = await simulate({ ...problem, mesh: { box }, elements }, { backend: "cpu" });
    for (const field of ["displacement", "pressure"] as const) {
      const differences = points.flatMap((x) => {
        const expected = [exact(x)[field]].flat();
        return [final.sample(x)[field]].flat().map((value, c) => value - expected[c]);
      });
      errors[field].push(Math.sqrt(dot(differences, differences) / points.length));
    }
  }
  return errors;
}

describe.each([
  { dimension: 2, quadratic: [8, 16, 32], linear: [12, 24, 48] },
  { dimension: 3, quadratic: [5, 10], linear: [8, 16] },
])("L2 errors in $dimension dimensions", ({ dimension, quadratic, linear }) => {
  test("P2/P1 has order 2 in the pressure, which limits the displacement's to between 2 and 3", async () => {
    const { displacement, pressure } = await errorsOf(dimension, "P2/P1", wave, quadratic);
    expectOrder(pressure, 2);
    expect(Math.min(...observedOrders(displacement))).toBeGreaterThan(1.9);
  });

  test("P2/P1 has order 3 in the displacement when the pressure is linear", async () => {
    expectOrder((await errorsOf(dimension, "P2/P1", ramp, quadratic)).displacement, 3);
  });

  test("P1/P1 has order 2 in both fields", async () => {
    const { displacement, pressure } = await errorsOf(dimension, "P1/P1", wave, linear);
    expectOrder(displacement, 2);
    expectOrder(pressure, 2);
  });
});
