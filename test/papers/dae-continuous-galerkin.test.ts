// R. Altmann and R. Herzog, "Continuous Galerkin schemes for semi-explicit differential-algebraic equations". The paper
// has no tables, so the figures come from an independent implementation.
import { evolve } from "porogpu/parabolic";
import { describe, expect, test } from "vitest";
import { circuitErrors, galerkin, pendulumErrors, rods } from "../../examples/papers/support/galerkin-problems.js";
import { galerkinWeights } from "../../src/parabolic/schemes/galerkin.js";
import { expectNear, expectWithin } from "../simulate/measures.js";

const nodesOf = (degree) => Array.from({ length: degree + 1 }, (_, j) => j / degree);
const sum = (values) => values.reduce((total, value) => total + value);
const over = (divisor, values) => values.map((value) => value / divisor);

describe("the weights", () => {
  test.each([
    [1, [-1, 1], [0.5, 0.5]],
    [2, over(3, [-5, 4, 1, 2, -4, 2]), over(6, [2, 4, 0, -1, 0, 1])],
    [
      3,
      over(80, [-177, 171, 9, -3, 144, -252, 72, 36, -47, 81, -81, 47]),
      over(80, [23, 45, -9, 1, -20, -18, 36, 2, 7, 3, 3, 7]),
    ],
  ])("of degree %d are the known fractions", (degree, slopes, values) => {
    const { D, W } = galerkinWeights(nodesOf(degree));
    expectWithin(D.flat(), slopes, 1e-13);
    expectWithin(W.flat(), values, 1e-13);
  });

  test.each([1, 2, 3, 4, 5])("of degree %d have Lemma 2.2's sums", (degree) => {
    const { D } = galerkinWeights(nodesOf(degree));
    for (const row of D) expect(Math.abs(sum(row))).toBeLessThan(1e-11);
    expectWithin(
      D[0].map((_, j) => sum(D.map((row) => row[j]))),
      [-1, ...new Array(degree - 1).fill(0), 1],
      1e-11,
    );
  });
});

test.each([
  [1, 1 / 3],
  [2, 7 / 19],
  [3, 71 / 193],
])("one step of degree %d on x' = −x gives a Padé approximant", async (degree, expected) => {
  for (const equation of [{ A: [[1]] }, { f: (t, [x]) => [-x] }]) {
    const { final } = await evolve({ ...equation, initial: [1], time: { end: 1, steps: 1 }, scheme: galerkin(degree) });
    expectWithin(final.u, [expected], 1e-13);
  }
});

test.each([
  [1, [7.809e-5, 1.929e-5, 4.808e-6], [8.71e-4, 9.099e-5, 9.896e-6]],
  [2, [3.139e-7, 1.919e-8, 1.193e-9], [3.689e-6, 9.557e-8, 2.596e-9]],
  [3, [1.447e-7, 8.866e-9, 5.514e-10], [1.63e-6, 4.227e-8, 1.148e-9]],
  [4, [4.589e-10], [5.512e-9, 3.565e-11]],
  [5, [2.743e-10], [3.09e-9, 1.995e-11]],
])(
  "the circuit has the known errors at degree %d, and meets its constraint at every node",
  async (degree, states, multipliers) => {
    for (const [k, steps] of [100, 200, 400].entries()) {
      let gap = 0;
      const onStep = ({ index, time, at }) => {
        for (const t of index > 0 ? nodesOf(degree).map((share) => time - share / steps) : [])
          gap = Math.max(gap, Math.abs(sum(at(t)) - Math.sin(100 * t)));
      };
      const { state, multiplier } = await circuitErrors(galerkin(degree), steps, { onStep });
      for (const [found, expected] of [
        [state, states[k]],
        [multiplier, multipliers[k]],
      ]) {
        if (expected) expectNear(found, expected, 0.01);
        else expect(found).toBeLessThan(1e-11);
      }
      expect(gap).toBeLessThanOrEqual(1e-12);
    }
  },
);

test.each([
  [
    [3, 1],
    [0.84042, 0.612274, 0.396155, 0.046831],
  ],
  [
    [1, 1],
    [0.652751, 0.375425, 0.258693, 0.059551],
  ],
])("two rods with the powers %j reach the known temperatures", async (powers, expected) => {
  const problem = rods(powers);
  let arrival;
  const onStep = ({ time, u }) => {
    expect(Math.hypot(...problem.constraint.value(time, u))).toBeLessThanOrEqual(1e-9);
    if (u[40] > 1e-3) arrival ??= time;
  };
  const { final } = await evolve(problem, { onStep });
  expectWithin(
    [20, 40, 41, 81].map((node) => final.u[node]),
    expected,
    2e-6,
  );
  if (powers[0] === 3) expect(arrival).toBeCloseTo(0.2625, 10);
});

test.each([
  [1, 9.386e-3, 4.667e-3],
  [2, 2.464e-4, 6.24e-5],
  [3, 7.778e-6, 9.843e-7],
])("the pendulum, of index 3, has order %d at that degree", async (degree, coarse, fine) => {
  expectNear((await pendulumErrors(galerkin(degree), 20)).state, coarse, 0.02);
  expectNear((await pendulumErrors(galerkin(degree), 40)).state, fine, 0.02);
});
