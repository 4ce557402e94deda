// R. Altmann, R. Maier and J. Schmeck, "Semi-explicit time discretization for linear thermo-poroelasticity".
// ω = 0.947 is the paper's. The other figures come from an independent implementation of its schemes.
import { SolverError } from "porogpu";
import { describe, expect, test } from "vitest";
import { geothermal, geothermalError, SCHEMES, toy } from "../../examples/papers/support/thermo-problems.js";
import { expectNear, expectWithin } from "../simulate/measures.js";

const { implicit, halfDecoupled, fullyDecoupled, damped, sigma, stabilised } = SCHEMES;

describe("the weakly coupled toy", () => {
  test.each([
    [implicit, [0.9128571826, 0.950312875]],
    [halfDecoupled, [0.9127896759, 0.9502424769]],
    [fullyDecoupled, [0.9128325748, 0.950313404]],
    [sigma(2), [0.9131044864, 0.9504920736]],
  ])("has its p and θ under %j", async (scheme, expected) => {
    const { values, exact } = await toy(scheme, { alpha: 0.2 });
    expectWithin(values, expected, 1e-9);
    expectWithin(exact, [0.91284261, 0.95030755], 1e-8);
  });

  test.each([implicit, halfDecoupled, fullyDecoupled])("halves its error with τ under %j", async (scheme) => {
    const errors = [];
    for (const steps of [64, 128, 256]) errors.push((await toy(scheme, { alpha: 0.2, steps })).error);
    expectWithin([errors[0] / errors[1], errors[1] / errors[2]], [2, 2], 0.02);
  });
});

describe.each([
  [halfDecoupled, [0.2397, 0.3138, 0.4075]],
  [fullyDecoupled, [0.339, 0.4051, 0.466]],
])("the toy's stability under %j", (scheme, limits) => {
  test.each([1, 2, 5.5].map((capacity, k) => [capacity, limits[k]]))(
    "for c̃₀ = %d ends at α = %d",
    async (capacity, limit) => {
      const below = await toy(scheme, { alpha: limit - 0.01, capacity });
      expect(below.error).toBeLessThan(1e-3);
      expect(below.diverged).toBe(false);
      const above = await toy(scheme, { alpha: limit + 0.01, capacity });
      expect(above.error).toBeGreaterThan(10);
      expect(above.diverged).toBe(true);
      expect(above.notices[0]).toContain("Warning: the run may be unstable");
    },
  );
});

describe("the strongly coupled toy", () => {
  const [alpha, omega] = [0.6, 4.32];

  test.each([
    [0.5, 1],
    [1.5, 2],
    [2.5, 3],
    [3, 4],
    [5, 6],
    [10, 14],
  ])("takes for ω = %d K = %d sweeps", async (strength, K) => {
    expect((await toy(damped(strength), { alpha: 0.1, steps: 1 })).scheme.iterations).toBe(K);
  });

  test("needs the damped iteration's five sweeps", async () => {
    const { values, scheme } = await toy(damped(omega), { alpha });
    expect(scheme.iterations).toBe(5);
    expectWithin(values, [0.9596062216, 0.9980062051], 1e-9);
    await expect(toy(damped(omega, 2), { alpha }, { onNotice() {} })).rejects.toThrow(/diverged/);
  });

  test("needs σ above 1.746, and says so", async () => {
    expect((await toy(sigma(1.7), { alpha })).error).toBeGreaterThan(10);
    const stable = await toy(sigma(1.8), { alpha });
    expect(stable.error).toBeLessThan(2e-4);
    expect(stable.notices).toEqual([]);
    const failure = await toy(sigma(1.7), { alpha }, { onNotice() {} }).catch((error) => error);
    expect(failure).toBeInstanceOf(SolverError);
    const advised = Number(/Use sigma: ([\d.]+),/.exec(failure.message)[1]);
    expect((await toy(sigma(advised), { alpha })).error).toBeLessThan(1e-3);
  });

  test.each([
    implicit,
    stabilised("together", 60),
    stabilised("heat-first", 60),
    stabilised("flow-first", 60),
    damped(omega, 40),
  ])("reaches the implicit scheme's values under %j", async (scheme) => {
    expectWithin((await toy(scheme, { alpha })).values, [0.9596182994, 0.9980187735], 1e-10);
  });
});

describe("the geothermal problem", () => {
  test.each([halfDecoupled, fullyDecoupled])("has ω = 0.947 under %j", async (scheme) => {
    const result = await geothermal(scheme, 8);
    expect(Math.abs(result.scheme.omega - 0.947)).toBeLessThan(0.001);
    expect(result.notices.filter((notice) => notice.includes("unstable"))).toEqual([]);
  });

  const DECOUPLED = [0.8803, 0.4437, 0.2225, 0.1114, 0.05572, 0.02787];
  test.each([
    [implicit, [0.5631, 0.2885, 0.146, 0.07346, 0.03685, 0.01845]],
    [halfDecoupled, DECOUPLED],
    [fullyDecoupled, DECOUPLED],
    [sigma(0.77), [0.9259, 0.4785, 0.2399, 0.2008]],
    [sigma(200), [13.86, 13.19, 11.93, 9.743, 6.408, 2.484]],
    [
      stabilised("together", 5, { pressure: 0.025, temperature: 0.025 }),
      [0.5571, 0.271, 0.1096, 0.03692, 0.06439, 0.0838],
    ],
  ])("has its errors under %j", async (scheme, errors) => {
    for (const [k, error] of errors.entries()) expectNear(await geothermalError(scheme, 8 << k), error, 0.01);
  });

  test.each([128, 256])("blows up under σ = 0.77 with %d steps, and says so", async (steps) => {
    expect(await geothermalError(sigma(0.77), steps)).toBeGreaterThan(10);
    await expect(geothermal(sigma(0.77), steps, { onNotice() {} })).rejects.toThrow(/diverged.*scheme\.sigma/);
  });
});
