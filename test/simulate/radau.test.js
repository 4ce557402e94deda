import { Matrix, solve } from "ml-matrix";
import { integrate, simulate } from "porogpu";
import { describe, expect, test } from "vitest";
import { expectSameFields, fissured, heatedBlock, QUIET } from "../stacked/cases.js";
import { fieldDifference, loadedBlock } from "../support/backends-case.js";
import { useQuickAdapter } from "./adapter.js";
import { column, finalOf, material, stepsOf } from "./cases.js";
import { expectNear, expectOrder, relativeError } from "./measures.js";

useQuickAdapter();

const w = Math.sqrt(6);
const TABLEAUX = {
  1: [[1]],
  3: [
    [5 / 12, -1 / 12],
    [3 / 4, 1 / 4],
  ],
  5: [
    [(88 - 7 * w) / 360, (296 - 169 * w) / 1800, (-2 + 3 * w) / 225],
    [(296 + 169 * w) / 1800, (88 + 7 * w) / 360, (-2 - 3 * w) / 225],
    [(16 - w) / 36, (16 + w) / 36, 1 / 9],
  ],
};
const TIGHT = { tolerance: 1e-12 };
const radau = (problem, order, solver) => ({ ...problem, scheme: { name: "radau", order }, solver });

/** Radau IIA in its textbook form, for the slopes of M y' + K y = F with y = (u, p), by dense elimination. */
function denseRadau(problem, order) {
  const { f, g, time } = problem;
  const initial = problem.initial.pressure;
  const [A, B, C, D] = ["A", "B", "C", "D"].map((name) => new Matrix(problem[name]));
  const [n, size, tau, a] = [A.rows, A.rows + B.rows, time.end / time.steps, TABLEAUX[order]];
  const M = Matrix.zeros(size, size).setSubMatrix(D, n, 0).setSubMatrix(C, n, n);
  const K = Matrix.zeros(size, size)
    .setSubMatrix(A, 0, 0)
    .setSubMatrix(D.transpose().mul(-1), 0, n)
    .setSubMatrix(B, n, n);
  const stages = Matrix.eye(a.length).kroneckerProduct(M).add(new Matrix(a).kroneckerProduct(K).mul(tau));
  const p = Matrix.columnVector(initial);
  let y = Matrix.columnVector([
    ...solve(
      A,
      D.transpose()
        .mmul(p)
        .add(Matrix.columnVector(f(0))),
    ).to1DArray(),
    ...initial,
  ]);
  for (let step = 0; step < time.steps; step++) {
    const times = a.map((row) => tau * row.reduce((sum, entry) => sum + entry, step));
    const loads = times.flatMap((t) =>
      Matrix.columnVector([...f(t), ...g(t)])
        .sub(K.mmul(y))
        .to1DArray(),
    );
    const slopes = Matrix.from1DArray(a.length, size, solve(stages, Matrix.columnVector(loads)).to1DArray());
    y = y.add(
      slopes
        .transpose()
        .mmul(Matrix.columnVector(a.at(-1)))
        .mul(tau),
    );
  }
  return { u: y.to1DArray().slice(0, n), p: y.to1DArray().slice(n) };
}

const list = (length, entry) => Array.from({ length }, (_, i) => entry(i));
const band = (size, middle, side) =>
  list(size, (i) => list(size, (j) => (i === j ? middle : Math.abs(i - j) === 1 ? side : 0)));
const chain = (m, storage, flow) => ({
  A: band(m + 2, 2.1, -1),
  B: band(m, 2 * flow, -flow),
  C: band(m, 4 * storage, storage),
  D: list(m, (i) => list(m + 2, (j) => [1, -1.2, 0.1 * Math.sin(i)][j - i] ?? 0)),
  f: (t) => list(m + 2, (i) => Math.cos(3 * t + i)),
  g: (t) => list(m, (i) => Math.exp(-t) * Math.sin(i * i)),
  initial: { pressure: list(m, (i) => Math.cos(i)) },
  time: { end: 1, steps: 3 },
});

/** An L that is right in its first entry, and grows or shrinks along the chain. */
const misjudged = (ratio) => ({
  ...chain(16, 0, 1e-6),
  L: list(16, (i) => list(16, (j) => (i === j ? ratio ** i : 0))),
});

test.each([
  [1, "storage", chain(6, 0.1, 1)],
  [3, "storage", chain(6, 0.1, 1)],
  [5, "no storage", chain(6, 0, 10)],
  [3, "an L that is far too large", misjudged(1.6)],
  [5, "an L that is far too small", misjudged(0.7)],
])("order %d agrees with a dense solve, with %s", async (order, _, problem) => {
  const { final, scheme } = await integrate(radau(problem, order, TIGHT), QUIET);
  const expected = denseRadau(problem, order);
  expect(scheme).toMatchObject({ name: "radau", order });
  for (const field of ["u", "p"]) expect(relativeError(final[field], expected[field])).toBeLessThan(1e-10);
});

test("orders 3 and 5 are kept through a restart, with moving fixed values, at the default tolerance", async () => {
  const driven = (steps) => ({
    ...column,
    boundaries: [
      { on: "ymin", displacement: [0, "0.1 * x * t^7"] },
      column.boundaries[1],
      { on: "ymax", normalLoad: "t^7", pressure: "sin(2 * t)^7" },
    ],
    materials: { default: { ...material, permeability: 0.05 } },
    initial: { pressure: 0 },
    time: [0.5, 1.5].map((end) => ({ end, steps })),
  });
  const exact = (await finalOf(radau(driven(80), 5, TIGHT), { precision: "f64" })).fields();
  for (const order of [3, 5]) {
    const errors = [];
    for (const steps of [16, 32])
      errors.push(fieldDifference((await finalOf(radau(driven(steps), order))).fields(), exact));
    expectOrder(errors, order, 0.3);
  }
});

const confined = { ...column, materials: { default: { ...material, lambda: 1e4, storage: 0 } } };
test.each([
  [5, "a sudden load and no storage", { ...column, materials: { default: { ...material, storage: 0 } } }],
  [3, "a total pressure", { ...confined, formulation: "total-pressure", time: { end: 1e-4, steps: 4 } }],
  [3, "heat and a plate", heatedBlock],
])("order %d is accurate at the default tolerance, with %s", async (order, _, problem) => {
  const tight = await finalOf(radau(problem, order, { tolerance: 1e-9 }));
  expectSameFields(await finalOf(radau(problem, order)), tight, 1e-4);
});

describe.each([3, 5])("order %d", (order) => {
  test("resumes from any step, and balances its fluid and its load", async () => {
    const time = [
      { end: 0.1, steps: 2 },
      { end: 0.5, steps: 3 },
    ];
    const problem = radau({ ...column, source: "t^2", time }, order, { tolerance: 1e-11 });
    const steps = await stepsOf(problem);
    const { fluid, boundaries } = steps.at(-1).balance();
    expectNear(fluid.injected, 0.5 ** 4 / 3, 1e-12);
    expect(fluid.imbalance).toBeCloseTo(0, 10);
    expectNear(boundaries.ymin.reaction[1], 0.5, 1e-9);
    for (const step of steps) {
      const resumed = await finalOf(problem, { resume: step.checkpoint() });
      expect(fieldDifference(resumed.fields(), steps.at(-1).fields())).toBeLessThan(1e-9);
      expectNear(resumed.balance().boundaries.ymax.outflow, boundaries.ymax.outflow, 1e-8);
    }
  });
});

test("networks reach the fields and the outflows of many implicit steps", async () => {
  const found = await finalOf(radau({ ...fissured, time: { end: 0.4, steps: 8 } }, 5));
  const expected = await finalOf({ ...fissured, time: { end: 0.4, steps: 100 }, scheme: { order: 3 } });
  expectSameFields(found, expected, 1e-4);
  const [own, other] = [found, expected].map((step) => step.balance().boundaries.ymax);
  for (const key of ["outflow", "drained"]) expectNear(own[key].fissures, other[key].fissures, 1e-4);
});

test("the GPU gives the same as the CPU, in 3D, with order 3 by default", async () => {
  const problem = radau(loadedBlock([3, 2, 2]));
  const gpu = await simulate(problem, { ...QUIET, backend: "gpu" });
  const cpu = await finalOf(radau(problem, 3, TIGHT), { precision: "f64" });
  expect([gpu.backend, gpu.scheme.order]).toEqual(["gpu", 3]);
  expect(fieldDifference(gpu.final.fields(), cpu.fields())).toBeLessThan(1e-4);
});

test.each([
  [radau(column, 2), /^scheme.order: "radau" has orders 1, 3 and 5/],
  [
    radau({ ...column, materials: { default: { ...material, permeabilityLaw: "exp(dilation)" } } }),
    /^scheme.name: "radau" cannot follow a permeability law/,
  ],
  [radau({ ...column, adapt: { tolerance: 0.1 } }), /^scheme.name: adaptive steps are those of the implicit scheme/],
])("what it cannot do is refused (%#)", async (problem, message) => {
  await expect(finalOf(problem)).rejects.toThrow(message);
});
