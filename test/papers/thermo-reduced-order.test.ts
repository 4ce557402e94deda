import { type Case, simulate } from "porogpu";
import { reduce } from "porogpu/reduced";
import { expect, test } from "vitest";
import { example1, FIXED_STRESS, MONOLITHIC, SOURCES } from "../../examples/papers/support/reduced-problems.js";

const F64 = { precision: "f64" } as const;
const example = (given: Parameters<typeof example1>[0]) => example1(given) as Case;
const distance = (x: Float64Array, y: Float64Array, shift = 0) =>
  Math.hypot(...x.map((entry, i) => entry - shift - y[i])) / Math.hypot(...y);

test("the sources are those of the solution (31)", () => {
  const values = [...SOURCES.f, SOURCES.g, SOURCES.eta].map((f) => f(0.3, 0.6, 0.5));
  // Central differences limit the agreement.
  [8.330603161, 233.2101995, -0.145117756, -0.03167327879].forEach((value, k) =>
    expect(Math.abs(values[k] / value - 1)).toBeLessThan(1e-6),
  );
});

test.each([
  [5, 1e-2],
  [7, 1e-4],
  [10, 1e-6],
])("%i modes of each field err by less than %f", async (modes, bound) => {
  const model = await reduce(example({ cells: 8, end: 1, steps: 100 }), { modes, ...F64 });
  expect(Math.max(...Object.values(await model.compare()))).toBeLessThan(bound);
});

test("all four solvers agree with their monolithic form, whatever the reference temperature", async () => {
  const solve = async (scheme: typeof MONOLITHIC, reference: number) => {
    const grid = { cells: 4, end: 1, steps: 20, reference };
    const model = await reduce(example(grid), { modes: 5, ...F64 });
    const problem = example({ ...grid, scheme });
    const runs = [await simulate(problem, { ...F64, onNotice() {} }), await model.run({}, { scheme: problem.scheme })];
    return runs.map(({ final }) => final.fields());
  };
  const expected = await solve(MONOLITHIC, 1);
  for (const [scheme, reference] of [
    [FIXED_STRESS, 1],
    [MONOLITHIC, 300],
    [FIXED_STRESS, 300],
  ] as const) {
    (await solve(scheme, reference)).forEach(({ displacement, pressure, temperature }, k) => {
      expect(distance(displacement, expected[k].displacement)).toBeLessThan(1e-9);
      expect(distance(pressure as Float64Array, expected[k].pressure as Float64Array)).toBeLessThan(1e-9);
      expect(
        distance(
          temperature!,
          expected[k].temperature!.map((value) => value - 1),
          reference,
        ),
      ).toBeLessThan(1e-9);
    });
  }
});
