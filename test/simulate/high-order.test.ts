import type { Case } from "porogpu";
import { describe, expect, test } from "vitest";
import { fieldDifference, loadedBlock } from "../support/backends-case.js";
import { useQuickAdapter } from "./adapter.js";
import { column, finalOf, material, stepsOf } from "./cases.js";
import { expectOrder, relativeError } from "./measures.js";

useQuickAdapter();

/** Stiff, and driven through its fixed values, which is where one-step starts lose their order. */
const driven = (steps: number, name: string, order: number): Case => ({
  ...column,
  boundaries: [...column.boundaries.slice(0, 2), { on: "ymax", normalLoad: "t^7", pressure: "sin(2 * t)^7" }],
  initial: { pressure: 0 },
  time: [
    { end: 0.5, steps },
    { end: 1.5, steps },
  ],
  scheme: { name, order },
});

const exact = await finalOf({ ...driven(800, "implicit", 5), scheme: { order: 5 } }, { precision: "f64" });

describe.each([3, 4, 5])("order %d", (order) => {
  test.each(["implicit", "fixed-stress"])("is kept by %s through a restart, at the default tolerance", async (name) => {
    const errors: number[] = [];
    for (const steps of [50, 100])
      errors.push(fieldDifference((await finalOf(driven(steps, name, order))).fields(), exact.fields()));
    expectOrder(errors, order, 0.3);
  });

  test("gives the same on the GPU, in 3D", async () => {
    const problem = { ...loadedBlock([3, 2, 2], 7), scheme: { name: "fixed-stress", order } };
    const [gpu, cpu] = [await finalOf(problem, { backend: "gpu" }), await finalOf(problem, { precision: "f64" })];
    expect(fieldDifference(gpu.fields(), cpu.fields())).toBeLessThan(1e-4);
  });

  test("resumes from any step, within its start too, and balances its fluid", async () => {
    const problem = {
      ...column,
      source: "t",
      time: [
        { end: 0.1, steps: 2 },
        { end: 0.5, steps: 7 },
      ],
      scheme: { order },
      solver: { tolerance: 1e-11 },
    };
    const steps = await stepsOf(problem);
    const { injected, imbalance } = steps.at(-1)!.balance().fluid;
    expect([injected, imbalance]).toEqual([expect.closeTo(0.0625, 4), expect.closeTo(0, 9)]);
    for (const step of steps) {
      const resumed = await finalOf(problem, { resume: step.checkpoint() });
      expect(fieldDifference(resumed.fields(), steps.at(-1)!.fields())).toBeLessThan(1e-8);
    }
  });
});

test("a start may be given, as a formula in t", async () => {
  // The pressure t, whose storage and dilation the source makes up for.
  const boundaries = column.boundaries.slice(0, 2);
  const problem = {
    ...column,
    boundaries,
    source: material.storage + 1 / 4,
    initial: { pressure: "t" },
    time: { end: 1, steps: 6 },
  };
  for (const { time, probes } of (await stepsOf({ ...problem, scheme: { order: 4, start: "given" } })).slice(1)) {
    expect(relativeError([probes.top.pressure, 4 * probes.top.displacement[1]], [time, time])).toBeLessThan(1e-7);
  }
});

test.each([
  [{ start: "given" }, /^scheme.start: "given" needs an initial.pressure that depends on t/],
  [{ name: "iterative", order: 3 }, /^scheme.order: "iterative" has orders 1 and 2/],
])("%j is refused", async (scheme, message) => {
  await expect(finalOf({ ...column, scheme })).rejects.toThrow(message);
});

test.each([
  ["t > 0.45", 1],
  ["t^5", 0],
])("the load %s brings %d notices of ringing", async (normalLoad, count) => {
  const notices: string[] = [];
  const boundaries = column.boundaries.with(2, { on: "ymax", normalLoad, pressure: 0 });
  const problem = { ...column, boundaries, time: { end: 1, steps: 20 }, scheme: { order: 5 } };
  await finalOf(problem, { onNotice: (notice) => notices.push(notice) });
  expect(notices.filter((notice) => notice.includes("may ring"))).toHaveLength(count);
});
