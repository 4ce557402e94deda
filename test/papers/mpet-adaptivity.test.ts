// E. Eliseussen, M. E. Rognes and T. B. Thompson, "A posteriori error estimation and adaptivity for multiple-network
// poroelasticity". The tables are the paper's. Figures of four digits, efficiency indices and the times at N = 16
// come from an independent implementation.
import { describeMesh, simulate } from "porogpu";
import { beforeAll, describe, expect, test } from "vitest";
import { measure, smooth } from "../../examples/papers/support/adaptivity-problems.js";
import { expectNear, expectOrder, expectWithin } from "../simulate/measures.js";
import { skinOf } from "../support/distorted-mesh.js";

/** By N and the number of steps: the errors of u and p, η₁, η₂ and η₄. The example prints the finer rows. */
const TABLES = [
  [4, 2, 1.82e-2, 8.69e-2, 3.3, 1.76, 1.25],
  [8, 2, 4.71e-3, 3.97e-2, 1.73, 0.451, 1.28],
  [16, 2, 1.44e-3, 3.06e-2, 0.88, 0.114, 1.29],
  [32, 2, 8.51e-4, 2.89e-2, 0.443, 0.0284, 1.29],
  [4, 32, 1.82e-2, 8.46e-2, 3.08, 1.76, 0.0854],
  [8, 32, 4.61e-3, 2.36e-2, 1.62, 0.451, 0.0876],
  [16, 32, 1.16e-3, 7.1e-3, 0.825, 0.114, 0.0881],
];

describe("the smooth test", () => {
  const runs = {};
  beforeAll(async () => {
    for (const [N, steps] of [...TABLES, [8, 4], [8, 8], [8, 16]])
      runs[`${N} ${steps}`] = await measure(smooth(N, { end: 0.4, steps }), { integrates: steps === 32 });
  }, 120_000);

  test.each(TABLES)("has the entries of Tables 1 and 2 at N = %d in %d steps", (N, steps, ...expected) => {
    const { errors, estimate } = runs[`${N} ${steps}`];
    // The paper's errors of u are those of its gradient. In the full H¹ norm they are up to 2.1 % larger.
    const found = [errors.largest.uSlopes, errors.largest.pL2].map(Math.sqrt);
    [...found, estimate.flow, estimate.solid, estimate.time].forEach((value, k) =>
      expectNear(value, expected[k], 0.015),
    );
    expectNear(estimate.solidRate, estimate.solid, 0.01);
  });

  test("has the recomputed figures at N = 8", () => {
    const { errors, estimate } = runs["8 2"];
    const { flow, solid, solidRate, time } = estimate;
    const found = [...[errors.largest.uH1, errors.largest.pL2].map(Math.sqrt), flow, solid, solidRate, time];
    [4.722e-3, 3.971e-2, 1.727, 0.4508, 0.4514, 1.279].forEach((value, k) => expectNear(found[k], value, 1e-3));
  });

  test("has estimators of orders 1, 2 and 2 in h, and 1 in τ", () => {
    const of = (part: string, keys: string[]) => keys.map((key) => runs[key].estimate[part]);
    for (const [part, order] of Object.entries({ flow: 1, solid: 2, solidRate: 2 })) {
      expectOrder(of(part, ["8 32", "16 32"]), order);
      expectOrder(of(part, ["8 2", "16 2", "32 2"]), order);
    }
    expectOrder(of("time", ["8 4", "8 8", "8 16", "8 32"]), 1);
  });

  test.each([
    [4, 5.61],
    [8, 4.43],
    [16, 3.84],
  ])("has its efficiency index at N = %d", (N, index) => {
    const { errors, estimate } = runs[`${N} 32`];
    expectNear(estimate.total / errors.sums.plain, index, 0.02);
  });
});

describe("Algorithm 1", () => {
  const problem = (N: number, shortest = 0) =>
    smooth(N, { end: 1, steps: 5 }, { steps: { control: "balance", margin: 0, longest: 1, shortest } });
  const run = (given) => measure(given, { integrates: false });

  test("lengthens the steps at N = 8", async () => {
    const { errors, adaptation } = await run(problem(8));
    expect([errors.times, adaptation.rounds[0].rejected]).toEqual([[0, 0.2, 0.6, 1], 0]);
    expectNear(Math.sqrt(errors.largest.uH1), 4.61e-3, 0.01);
    expectNear(Math.sqrt(errors.largest.pL2), 3.86e-2, 0.01);
  });

  test("shortens them at N = 16, down to a limit", async () => {
    expectWithin((await run(problem(16, 0.05))).errors.times, [0, 0.05, 0.1, 0.2, 0.4, 0.5, 0.6, 0.8, 0.9, 1], 1e-15);
  });

  test("without a limit, lowers η₄ from 2.17 to 1.23", async () => {
    const [{ errors, estimate }, fixed] = [await run(problem(16)), await run(smooth(16, { end: 1, steps: 5 }))];
    expect(errors.times[1]).toBe(0.00625);
    expectNear(estimate.time, 1.23, 0.01);
    expectNear(fixed.estimate.time, 2.17, 0.01);
  });
});

describe("Algorithm 2", () => {
  const steps = { control: "balance", shortest: 1 / 1024 };

  test("refines every cell at a fraction of 1", async () => {
    const { problem } = smooth(4, { end: 0.2, steps: 1 }, { mesh: { fraction: 1 }, maxRounds: 3 });
    const { adaptation } = await simulate(problem, { backend: "cpu", onNotice() {} });
    expect(adaptation!.rounds.map(({ cells }) => cells)).toEqual([32, 128, 512]);
  });

  // The paper keeps this step on all of its meshes. Its own Algorithm 1 cannot: η_h falls with h, and η_τ does not.
  test("rejects a first step of 1/64 once the mesh is fine", async () => {
    const rejected = async (N: number) => {
      const { adaptation } = await measure(smooth(N, { end: 1 / 64, steps: 1 }, { steps }), { onStep: undefined });
      return adaptation.rounds[0].rejected;
    };
    expect(await rejected(8)).toBe(0);
    expect(await rejected(32)).toBeGreaterThan(0);
  });

  test.each([[0.3, 1], ...[0.1, 0.3, 0.5, 0.7, 1].map((fraction) => [fraction, 2]), [0.3, 3]])(
    "at %d, round %d has a conforming mesh, steps of 1/64, and η above the error",
    async (fraction, maxRounds) => {
      const adapt = { mesh: { fraction }, steps, maxRounds };
      const { errors, estimate, final, adaptation } = await measure(smooth(4, { end: 1, steps: 64 }, adapt));
      expect(adaptation.rounds).toHaveLength(maxRounds);
      expect(errors.times).toEqual(Array.from({ length: 65 }, (_, step) => step / 64));
      expect(estimate.total).toBeGreaterThan(errors.sums.energy);
      // At a hanging node, sides inside the square would belong to one cell only.
      const onBoundary = Object.values(describeMesh(final.mesh).boundaries).reduce((sum, count) => sum + count);
      expect(skinOf(final.mesh)).toHaveLength(onBoundary);
    },
  );
});
