import { EigenvalueDecomposition } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { largestEigenvalue } from "../../src/linalg/lanczos.js";
import { EPSILON, TARGETS } from "../support/backends.js";
import { clampedBox, loadOn, type Problem, solversOf, tridiagonal } from "./problem.js";

const body = clampedBox([4, 3], "P2/P1");
const stiffness = body.stiffness();
const weights = stiffness.diag().map((entry) => entry ** -0.5);
const scaled = stiffness.mulRowVector(weights).mulColumnVector(weights);
const largest = Math.max(...new EigenvalueDecomposition(scaled, { assumeSymmetric: true }).realEigenvalues);

describe.each(TARGETS)("on %s", (target) => {
  const rounding = 16 * EPSILON[target === "f64" ? "f64" : "f32"];
  const estimate = async (problem: Problem, steps: number): Promise<number> => {
    const { backend, operator, preconditioner } = await solversOf(problem, target, "jacobi");
    return largestEigenvalue(backend, operator, preconditioner, loadOn(problem, 1), { fewest: steps });
  };

  test("the estimate rises to the dense matrix's largest eigenvalue", async () => {
    const early = (await estimate(body, 10)) / largest;
    // Callers add a margin of a tenth.
    expect(early).toBeGreaterThan(1 / 1.1);
    expect(early).toBeLessThan(1);
    expect(Math.abs((await estimate(body, 60)) / largest - 1)).toBeLessThan(rounding);
  });

  test("more steps than unknowns do no harm", async () => {
    const exact = 1 + Math.cos(Math.PI / 4);
    expect(Math.abs((await estimate(tridiagonal(3, 2), 10)) / exact - 1)).toBeLessThan(rounding);
  });
});
