import { describe, expect, test } from "vitest";
import { SolverError } from "../../src/errors.js";
import { ConjugateGradient } from "../../src/linalg/cg.js";
import { assign } from "../../src/linalg/vectors.js";
import { openBackend, TARGETS, upload } from "../support/backends.js";
import { loadOn, solversOf, tridiagonal } from "./problem.js";

describe.each(TARGETS)("on %s", (target) => {
  test("too few iterations are a SolverError", async () => {
    const problem = tridiagonal(300, 2);
    const { cg } = await solversOf(problem, target, "jacobi", 10);
    const solving = cg(loadOn(problem, 1), 1e-5);
    await expect(solving).rejects.toThrow(SolverError);
    await expect(solving).rejects.toThrow(/did not converge/);
  });

  test("a solve that stagnates ends long before its iterations are used up", async () => {
    // CG makes no headway on a matrix that mostly rotates.
    const backend = await openBackend(target);
    const pattern = { rowCount: 1, columnCount: 1, rowStart: Uint32Array.of(0, 1), column: Uint32Array.of(0) };
    const values = Float64Array.of(1, 1.001, -1.001, 1);
    const operator = backend.operator({ kind: "sparse", block: { height: 2, width: 2 }, ...pattern, values });
    const identity = { ...operator, apply: (x, y) => assign(backend, y, 1, x) };
    const cg = new ConjugateGradient(backend, operator, identity, { label: "test", maximumIterations: 1000 });
    await expect(cg.apply(upload(backend, [1, 0]), backend.vector(2))).rejects.toThrow(
      /stagnates: after [2-7]\d\d iterations.*barely held/,
    );
  });

  test("an indefinite matrix is a SolverError under Jacobi", async () => {
    const problem = tridiagonal(20, 1.5);
    const { cg } = await solversOf(problem, target, "jacobi");
    const solving = cg(loadOn(problem, 1), 1e-5);
    await expect(solving).rejects.toThrow(SolverError);
    await expect(solving).rejects.toThrow(/not positive definite/);
  });
});

// The small matrix is factored at once, and the large one is coarsened first.
test.each([20, 2000])("an indefinite matrix of %i rows is a SolverError under multigrid", async (size) => {
  const problem = tridiagonal(size, 1.5);
  const solve = async () => (await (await solversOf(problem, "f64", "multigrid")).cg(loadOn(problem, 1), 1e-5)).norm;
  await expect(solve()).rejects.toThrow(SolverError);
});

// Not on the GPU, where WGSL may assume that no value is NaN.
test.each(["f64", "f32"] as const)("a load that is not finite is a SolverError on %s", async (target) => {
  const problem = tridiagonal(20, 2);
  const { cg } = await solversOf(problem, target, "jacobi");
  await expect(cg(loadOn(problem, 1).fill(NaN, 3, 4), 1e-5)).rejects.toThrow(SolverError);
});
