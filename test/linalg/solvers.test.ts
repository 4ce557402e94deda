import { describe, expect, test } from "vitest";
import { ADAPTERS, TARGETS } from "../support/backends.js";
import { clampedBox, denseJudge, loadOn, solversOf } from "./problem.js";

/** CG can only estimate its error, so it may miss the accuracy asked for by this factor. */
const SLACK = 3;
const METHODS = ["jacobi", "multigrid"] as const;

// The first goes through the lower degree, and the second is large enough for aggregation.
const quadratic = clampedBox([3, 2, 2], "P2/P1");
const linear = clampedBox([20, 14], "P1/P1");
const BODIES = [
  { name: "P2 in 3D", body: quadratic, judge: denseJudge(quadratic) },
  { name: "P1 in 2D", body: linear, judge: denseJudge(linear) },
];

describe.each(TARGETS)("on %s", (target) => {
  const relative = target === "f64" ? 1e-10 : 1e-5;

  describe.each(BODIES)("$name", ({ body, judge }) => {
    test.each(METHODS)("CG with %s finds the dense solution, whatever the fixed entries hold", async (method) => {
      const { cg } = await solversOf(body, target, method);
      const b = loadOn(body, 1).map((value, i) => (body.free[i] ? value : 100));
      const { x, norm } = await cg(b, relative);
      const dense = judge(b, x);
      expect(dense.error).toBeLessThan(SLACK * relative);
      expect(Math.abs(norm / dense.norm - 1)).toBeLessThan(SLACK * relative);
      expect(x.filter((value, i) => !body.free[i] && value !== 0)).toHaveLength(0);
    });
  });

  const [{ body, judge }] = BODIES;

  test("no load gives no solution, in no iterations", async () => {
    const { cg } = await solversOf(body, target, "jacobi");
    const { x, iterations } = await cg(new Float64Array(body.free.length), relative);
    expect([Math.hypot(...x), iterations]).toEqual([0, 0]);
  });

  test("recycling solves a combination of earlier loads without iterating", async () => {
    const { recycling } = await solversOf(body, target, "multigrid");
    const loads = [1, 2, 3].map((seed) => loadOn(body, seed));
    for (const b of loads) expect(judge(b, (await recycling(b, relative)).x).error).toBeLessThan(SLACK * relative);
    const b = loads[0].map((value, i) => value + 2 * loads[1][i] - 0.5 * loads[2][i]);
    const { x, iterations } = await recycling(b, 10 * relative);
    expect(judge(b, x).error).toBeLessThan(10 * SLACK * relative);
    expect(iterations).toBe(0);
  });

  test("refinement reaches an accuracy far beyond f32", async () => {
    const { refining } = await solversOf(body, target, "multigrid");
    const b = loadOn(body, 1).map((value) => 1e-20 * value);
    expect(judge(b, (await refining(b, 1e-11)).x).error).toBeLessThan(SLACK * 1e-11);
  });
});

test("recycling stays accurate, and its memory bounded, long after its basis is full", async () => {
  const [{ body, judge }] = BODIES;
  const { recycling, backend } = await solversOf(body, "f32", "multigrid");
  const peaks: number[] = [];
  for (let seed = 0; seed < 150; seed++) {
    const b = loadOn(body, seed);
    const { x } = await recycling(b, 1e-4);
    if (seed % 5 === 0) expect(judge(b, x).error).toBeLessThan(SLACK * 1e-4);
    peaks.push(backend.counters.peakBytes);
  }
  expect(peaks.at(-1)).toBe(peaks[100]);
});

test.each(ADAPTERS)("once warmed up on %s, a solve of many iterations waits for the device once", async (target) => {
  const { cg, backend } = await solversOf(quadratic, target, "jacobi");
  await cg(loadOn(quadratic, 1), 1e-4);
  const { scalarReads, fieldReads, peakBytes } = backend.counters;
  const { iterations } = await cg(loadOn(quadratic, 2), 1e-4);
  expect(iterations).toBeGreaterThan(50);
  // The field is the solution, which this test reads.
  expect(backend.counters).toMatchObject({ scalarReads: scalarReads + 1, fieldReads: fieldReads + 1, peakBytes });
});
