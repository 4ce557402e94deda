import { integrate, simulate } from "porogpu";
import { expect, test } from "vitest";
import { useQuickAdapter } from "./adapter.js";
import { column, finalOf, material, stepsOf } from "./cases.js";
import { expectOrder, relativeError } from "./measures.js";

useQuickAdapter();

const decades = (first: number, count: number, steps: number) =>
  Array.from({ length: count }, (_, k) => ({ end: first * 10 ** k, steps }));

test("steps are numbered through the stages, and each stage ends exactly at its time", async () => {
  const progress: number[][] = [];
  const time = [
    { end: 0.3, steps: 3 },
    { end: 1.3, steps: 1 },
    { end: 1.7, steps: 2 },
  ];
  const steps = await stepsOf({ ...column, time }, { onProgress: ({ step, steps }) => progress.push([step, steps]) });
  expect(steps.map(({ time }) => time)).toEqual([
    0,
    expect.closeTo(0.1, 15),
    expect.closeTo(0.2, 15),
    0.3,
    1.3,
    1.5,
    1.7,
  ]);
  expect(progress).toEqual(steps.map(({ index }) => [index, 6]));
});

test.each(["implicit", "iterative", "fixed-stress"])(
  "%s keeps order 2 across stages, and across a jump between them",
  async (name) => {
    const errors: number[] = [];
    for (const n of [20, 40, 80]) {
      // 2 p' + p = g, which drops from 1 to 0 at t = 1.
      const time = [
        { end: 1, steps: 4 * n },
        { end: 3, steps: n },
      ];
      const system = { A: [[1]], B: [[1]], C: [[1]], D: [[1]], g: (t) => [Number(t <= 1)] };
      const { final } = await integrate(
        { ...system, time, scheme: { name }, solver: { tolerance: 1e-12 } },
        { backend: "cpu" },
      );
      errors.push(Math.abs(final.p[0] - (1 - Math.exp(-0.5)) * Math.exp(-1)));
    }
    expectOrder(errors, 2, 0.15);
  },
);

test.each(["cpu", "gpu"])("twelve decades are solved to the tolerance on the %s", async (backend) => {
  const problem = { ...column, mass: "lumped", scheme: { name: "implicit" }, time: decades(1e-8, 12, 3) };
  const exact = await stepsOf({ ...problem, solver: { tolerance: 1e-11 } }, { precision: "f64" });
  const history = (steps, field) => steps.flatMap((step) => [...step.fields()[field]]);
  const steps = await stepsOf(problem, { backend });
  for (const field of ["displacement", "pressure"]) {
    expect(relativeError(history(steps, field), history(exact, field)), field).toBeLessThan(1e-5);
  }
});

test("one enormous step ends in the steady state", async () => {
  const { probes } = await finalOf({
    ...column,
    time: [
      { end: 1e-3, steps: 2 },
      { end: 1e30, steps: 1 },
    ],
  });
  expect(probes.top.displacement[1]).toBeCloseTo(-1 / 4, 5);
});

test("auto chooses for each stage", async () => {
  const materials = { default: { ...material, storage: 0 } };
  const time = [
    { end: 1e-2, steps: 20 },
    { end: 10, steps: 20 },
  ];
  const { stages, scheme } = await simulate({ ...column, materials, time }, { backend: "cpu", onNotice() {} });
  expect(stages).toMatchObject([
    { ...time[0], scheme: { name: "implicit" } },
    { ...time[1], scheme: { name: "iterative" } },
  ]);
  expect(scheme).toEqual(stages[1].scheme);
});

test.each(["cpu", "gpu"])("a stage's memory is freed for the next on the %s", async (backend) => {
  const peakOf = async (count: number) => {
    const time = Array.from({ length: count }, (_, k) => ({ end: (k + 1) ** 2 * 1e-3, steps: 2 }));
    const problem = { ...column, mesh: { box: { size: [0.5, 1], cells: [12, 12] } }, time, solver: { recycle: false } };
    return (await simulate(problem, { backend, onNotice() {} })).work.peakBytes;
  };
  expect(await peakOf(backend === "cpu" ? 40 : 12)).toBeLessThan(1.2 * (await peakOf(2)));
});

test("the first step after a tenfold growth is within 1 %", async () => {
  const materials = { default: { ...material, storage: 0 } };
  const mesh = { box: { size: [0.02, 1], cells: [1, 50] } };
  const steps = await stepsOf({ ...column, materials, mesh, probes: { top: [0, 1] }, time: decades(2e-4, 3, 9) });
  // Early on, Terzaghi's settlement is 2 √(c t / π) of the final one.
  const { time, probes } = steps[19];
  expect(Math.abs(probes.top.displacement[1] / (-0.5 * Math.sqrt((4 * time) / Math.PI)) - 1)).toBeLessThan(0.01);
});
