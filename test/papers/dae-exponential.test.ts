// J. Wiedemann, "Higher-order exponential integrators for constrained semi-linear parabolic problems".
// The paper gives only the orders. The figures come from an independent implementation of its schemes.
import { beforeAll, describe, expect, test } from "vitest";
import {
  difference,
  dynamicBoundary,
  energyNorm,
  exponential,
  THREE,
} from "../../examples/papers/support/exponential-problems.js";
import { expectNear, expectWithin } from "../simulate/measures.js";

describe("heat with a dynamic boundary condition", () => {
  const square = dynamicBoundary();
  // Solves need only be well below the error that is measured.
  const solve = (order, steps, tolerance) => exponential({ ...square, solver: { tolerance } }, order, 0.7, steps);
  let reference;
  beforeAll(async () => {
    reference = await solve(4, 160, 1e-8);
  });

  test("has its energy and its boundary values", () => {
    const p = reference.subarray(-31);
    expectWithin(
      [energyNorm(square, reference), p[7], p[15], p[23]],
      [0.5128887, 0.7521025, 0.3748025, -0.2426725],
      1e-6,
    );
  });

  test.each([
    [1, 1.07, [3.437e-2, 1.568e-2, 7.471e-3, 3.645e-3, 1.8e-3]],
    [2, 2.02, [6.047e-3, 1.477e-3, 3.65e-4, 9.073e-5, 2.262e-5]],
    [3, 3.07, [2.352e-4, 2.725e-5, 3.254e-6, 3.961e-7, 4.882e-8]],
    [4, 3.84, [1.072e-5, 8.156e-7, 5.686e-8]],
  ])("has the errors of order %i, with the slope %f", async (order, slope, expected) => {
    const errors = [];
    for (const [k, error] of expected.entries()) {
      errors.push(energyNorm(square, difference(await solve(order, 10 * 2 ** k, error / 5), reference)));
      expectNear(errors[k], error, 0.02);
    }
    expectWithin([Math.log2(errors[1] / errors[2])], [slope], 0.05);
  });
});

describe.each([
  [1, [3.787e-3, 1.841e-3]],
  [2, [1.192e-4, 2.923e-5]],
  [3, [8.754e-7, 1.084e-7]],
  [4, [4.699e-8, 2.9e-9]],
])("three unknowns whose sum is sin t, at order %i", (order, expected) => {
  test.each([
    ["given", THREE],
    ["found from g", { ...THREE, gRate: undefined }],
  ])("have their errors and meet the constraint, with g' %s", async (_, problem) => {
    const onStep = ({ time, u }) => expect(Math.abs(u[0] + u[1] + u[2] - Math.sin(time))).toBeLessThanOrEqual(1e-12);
    for (const [k, steps] of [20, 40].entries()) {
      const u = await exponential(problem, order, 1, steps, { onStep });
      expectNear(Math.hypot(...difference(u, [0.578768997, 0.4053878179, -0.1426858301])), expected[k], 0.05);
    }
  });

  test("need only one step if f and g are constant", async () => {
    const problem = { ...THREE, f: [1, -2, 0.5], g: [2], gRate: undefined, initial: [2, 1, -1] };
    expectWithin(await exponential(problem, order, 1, 1), await exponential(problem, order, 1, 100), 1e-9);
  });
});
