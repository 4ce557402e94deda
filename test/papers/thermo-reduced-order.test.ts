import { type Case, simulate } from "porogpu";
import { reduce, type ReducedModel, type ReducedStep } from "porogpu/reduced";
import { beforeAll, describe, expect, test } from "vitest";
import * as paper from "../../examples/papers/support/reduced-problems.js";

const { distances, errorsOf, fieldsOf, FIXED_STRESS, h1Product, MONOLITHIC, SOURCES, stoppingAt } = paper;
const F64 = { precision: "f64", onNotice() {} } as const;
/** So that the rule of the paper ends the sweeps, and not the solver. */
const solver = { tolerance: 1e-12 };
const example = (given: Parameters<typeof paper.example1>[0]) => paper.example1(given) as Case;
const apart = (found: ReducedStep, expected: ReducedStep): number[] =>
  distances(expected.mesh, fieldsOf(found), fieldsOf(expected));

function expectWithin(share: number, found: number[], expected: number[]): void {
  expected.forEach((value, k) =>
    expect(Math.abs(found[k] / value - 1), `${found[k]} for ${value}`).toBeLessThan(share),
  );
}

test("the sources are those of the solution (31)", () => {
  const values = [...SOURCES.f, SOURCES.g, SOURCES.eta].map((f) => f(0.3, 0.6, 0.5));
  expectWithin(1e-8, values, [8.330603161, 233.2101995, -0.145117756, -0.03167327879]);
});

test.each([
  [4, 40, [1.313e-3, 3.078e-3, 3.686e-3, 1.767e-2, 6.261e-2, 4.021e-2]],
  [8, 160, [3.454e-4, 8.326e-4, 9.979e-4, 9.122e-3, 2.927e-2, 1.908e-2]],
  [16, 640, [8.752e-5, 2.176e-4, 2.577e-4, 4.598e-3, 1.409e-2, 9.234e-3]],
])("1A, h = 1/%i: the errors of the full model, which 5 to 6 sweeps equal", async (cells, steps, expected) => {
  const grid = { cells, steps, end: 0.1, tolerance: 1e-10 };
  const { final } = await simulate(example(grid), F64);
  const errors = errorsOf(final);
  expectWithin(0.02, [...errors.L2(), ...errors.H1()], expected);

  const split = await simulate(example({ ...grid, ...solver, scheme: stoppingAt(1e-10, final) }), F64);
  expect(Math.max(...apart(split.final, final))).toBeLessThan(1e-9);
  const sweeps = split.work.flowSolves / 2 / steps;
  expect(sweeps >= 5 && sweeps <= 6, `${sweeps} sweeps`).toBe(true);
});

describe("h = 1/16, Δt = 0.001", () => {
  const grid = { cells: 16, end: 1, steps: 1000, scheme: FIXED_STRESS, tolerance: 1e-8 };
  let model: ReducedModel;
  let full: ReducedStep;
  let five: ReducedStep;
  beforeAll(async () => {
    const onStep = (step: ReducedStep) => (full = step);
    model = await reduce(example(grid), { modes: 5, projection: "L2", onStep, ...F64 });
    five = (await model.run({}, { scheme: stoppingAt(1e-10, full), solver })).final;
  });

  test("1B: the eigenvalues fall as expected", () => {
    const expected = [
      [0.2858, 8.853e-3, 4.074e-5, 5.743e-8],
      [3.458e-2, 2.851e-3, 6.987e-4, 2.846e-5],
      [9.691e-2, 2.226e-3, 7.024e-4, 2.098e-5],
    ];
    const found = Object.values(model.singularValues).map(([first, ...rest]) =>
      rest.map((value) => (value / first) ** 2),
    );
    expectWithin(0.02, found.flat(), expected.flat());
  });

  test("1B: the errors of the full model, and those of 1, 3 and 5 modes against it", async () => {
    expectWithin(0.02, errorsOf(full).L2(), [4.412e-4, 3.124e-3, 1.846e-3]);
    expectWithin(0.1, apart((await model.run({}, { modes: 1 })).final, full), [0.705, 0.733, 0.338]);
    expectWithin(0.1, apart((await model.run({}, { modes: 3 })).final, full), [1.56e-2, 8.66e-2, 4.56e-2]);
    expectWithin(0.1, apart(five, full), [1.75e-5, 1.51e-2, 6.91e-3]);
  });

  test("1B: on one basis, the fixed-stress model equals the monolithic one", async () => {
    const { final } = await model.run({}, { scheme: MONOLITHIC as Case["scheme"] });
    expect(Math.max(...apart(five, final))).toBeLessThan(1e-9);
  });

  test("1C: 7 modes from a tenth of the time stay orthonormal, and nearly as good as the full model", async () => {
    const early = await reduce(example({ ...grid, end: 0.1, steps: 100, ...solver }), {
      modes: 7,
      projection: "L2",
      ...F64,
    });
    const { final, work } = await early.run({}, { time: { end: 1, steps: 1000 }, scheme: stoppingAt(1e-10, full) });
    const expected = errorsOf(full).L2();
    errorsOf(final)
      .L2()
      .forEach((error: number, k: number) => expect(error).toBeLessThan(1.5 * expected[k]));
    expect(work.flowSolves / 2 / 1000).toBeLessThanOrEqual(7);
    for (const modes of Object.keys(early.singularValues).map((field) => early.modes(field))) {
      const defects = modes.flatMap((v, i) =>
        modes.map((w, j) => Math.abs(h1Product(early.mesh, v, w) - Number(i === j))),
      );
      expect(modes).toHaveLength(7);
      expect(Math.max(...defects)).toBeLessThan(1e-12);
    }
  });

  test("1D: steps ten times as long", async () => {
    const { final } = await model.run({}, { time: { end: 1, steps: 100 } });
    expectWithin(0.05, errorsOf(final).L2(), [4.41e-4, 4.47e-3, 2.68e-3]);
  });
});

test("from the H¹ projection of the start, the error of every step falls with the modes", async () => {
  const full: ReducedStep[] = [];
  const onStep = (step: ReducedStep) => full.push(step);
  const model = await reduce(example({ cells: 8, end: 1, steps: 100 }), { modes: 10, onStep, ...F64 });
  for (const [modes, bound] of [
    [5, 1e-2],
    [7, 1e-4],
    [10, 1e-6],
  ]) {
    const { steps } = await model.run({}, { modes });
    // The solution has no displacement at t = 0, so there is no relative error of it.
    const [, ...errors] = steps.flatMap((step, n) => apart(step, full[n]));
    expect(Math.max(...errors)).toBeLessThan(bound);
  }
});

test.each([MONOLITHIC, FIXED_STRESS])(
  "the reference temperature changes nothing: $name, full and reduced",
  async (scheme) => {
    const solve = async (reference: number) => {
      let full: ReducedStep | undefined;
      const problem = example({ cells: 4, end: 1, steps: 20, scheme, reference });
      const model = await reduce(problem, { modes: 5, onStep: (step) => (full = step), ...F64 });
      return [full!, (await model.run()).final].map((step) => ({ mesh: step.mesh, fields: fieldsOf(step, reference) }));
    };
    const [expected, found] = [await solve(1), await solve(300)];
    for (const [k, { mesh, fields }] of found.entries())
      expect(Math.max(...distances(mesh, fields, expected[k].fields))).toBeLessThan(1e-9);
  },
);
