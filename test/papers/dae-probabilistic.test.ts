// R. Altmann and A. Moradi, "Probabilistic time integration for semi-explicit PDAEs". The paper has no tables.
// The figures come from an independent implementation, and the heat problem's spreads from its exact covariance.
import { calibrate, ensemble, evolve } from "porogpu/parabolic";
import { beforeAll, describe, expect, test } from "vitest";
import {
  distance,
  fitzHughNagumo,
  heat,
  heatReference,
  noiseFree,
  randomised,
  scatter,
  SCHEMES,
} from "../../examples/papers/support/probabilistic-problems.js";
import { expectNear, expectWithin } from "../simulate/measures.js";

describe.each([
  ["FitzHugh–Nagumo", fitzHughNagumo(0.04), 1.5],
  ["heat", heat(20), 4],
])("%s", (_, problem, sigma) => {
  test.each(Object.keys(SCHEMES))("keeps each path of %s on the constraint, and repeats it", async (name) => {
    const given = { ...randomised(problem, name, { sigma, seed: 7 }), paths: 2, keepPaths: true };
    let worst = 0;
    const onStep = ({ time, paths }) => {
      for (const u of paths)
        worst = Math.max(worst, Math.abs(problem.B[0].reduce((sum, b, i) => sum + b * u[i], -problem.g(time)[0])));
    };
    const { final } = await ensemble(given, { onStep });
    expect(worst).toBeLessThanOrEqual(1e-10);
    expect(final.paths[0]).not.toEqual(final.paths[1]);
    expect((await ensemble(given)).final).toEqual(final);
  });
});

describe("heat with a constraint on its mean", () => {
  let exact;
  beforeAll(async () => {
    exact = await heatReference();
  });

  test("has its size", () => expectWithin([distance(exact)], [0.1418023], 1e-7));

  test.each([
    ["implicit Euler", 1, [4.251e-3, 2.072e-3, 1.021e-3], [2.96e-4, 1.57e-4, 8.18e-5]],
    ["midpoint", 2, [1.316e-4, 3.291e-5, 8.228e-6], [1.79e-6, 4.49e-7, 1.12e-7]],
    ["exponential Euler A", 1, [8.12e-6, 3.969e-6, 1.962e-6], [1.42e-3, 5.15e-4, 1.91e-4]],
    ["exponential Euler B", 1, [8.12e-6, 3.969e-6, 1.962e-6], [3.24e-4, 1.67e-4, 8.57e-5]],
    ["exponential, order 2", 2, [5.909e-8, 1.539e-8, 3.959e-9], [7.11e-6, 1.29e-6, 2.39e-7]],
  ])("has the errors and the spreads of %s", async (name, order, errors, spreads) => {
    // A norm averages over the nodes, so these paths are enough for 10 %. The example takes 1000.
    const paths = 50;
    for (const [k, steps] of [20, 40, 80].entries()) {
      const centre = await noiseFree(name, steps);
      expectNear(distance(centre, exact), errors[k], 0.02);
      const spread = await scatter(name, steps, paths, centre);
      expectNear(spread, spreads[k], 0.1);
      if (k === 0)
        expectNear(await scatter(name, steps, paths, centre, order - 0.5), spread / Math.sqrt(0.1 / steps), 0.1);
    }
  });
});

describe("FitzHugh–Nagumo under implicit Euler, with τ = 0.04", () => {
  const problem = fitzHughNagumo(0.04);
  // Newton's error is then far below the spread.
  const many = { ...problem, paths: 1000, solver: { tolerance: 1e-3 } };

  test("has its V(10) without noise", async () => {
    expectWithin([(await evolve({ ...problem, noise: { sigma: 0 } })).final.u[0]], [0.304706], 2e-6);
  });

  test("has its spread for σ = 0.5", async () => {
    expectNear((await ensemble({ ...many, noise: { sigma: 0.5 } })).final.spread[0], 0.0118, 0.1);
  });

  test("calibrates to σ = 0.40", async () => {
    expectWithin([(await calibrate({ ...many, entries: [0] })).sigma], [0.4], 0.05);
  });
});
