import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { EPSILON, upload } from "../support/backends.js";
import { clampedBox, loadOn, type Problem, solversOf, tridiagonal } from "./problem.js";

const PROBLEMS: [string, () => Problem][] = [
  ["P2 in 3D", () => clampedBox([3, 2, 2], "P2/P1")],
  ["P1 in 3D", () => clampedBox([7, 4, 4], "P1/P1")],
  ["P1 in 2D", () => clampedBox([20, 14], "P1/P1")],
  ["a scalar matrix", () => tridiagonal(600, 2.001)],
];

test.each(PROBLEMS)("the cycle for %s is symmetric, positive, and blind to fixed entries", async (_, make) => {
  const problem = make();
  const { backend, preconditioner } = await solversOf(problem, "f64", "multigrid");
  const { free } = problem;
  const [b, x] = [upload(backend, free), upload(backend, free)];
  const cycle = new Matrix(free.length, free.length);
  for (const j of free.keys()) {
    backend.write(b, new Float64Array(free.length).fill(1, j, j + 1));
    preconditioner.apply(b, x);
    cycle.setColumn(j, await backend.read(x));
  }

  const indices = [...free.keys()];
  const [kept, fixed] = [1, 0].map((flag) => indices.filter((i) => free[i] === flag));
  expect(fixed.filter((i) => indices.some((j) => cycle.get(i, j) !== 0 || cycle.get(j, i) !== 0))).toEqual([]);
  const M = cycle.selection(kept, kept);
  // Each entry is a sum over a coarse level's hundreds of unknowns.
  expect(Matrix.sub(M, M.transpose()).abs().max() / M.max() / EPSILON.f64).toBeLessThan(32);
  expect(new CholeskyDecomposition(Matrix.add(M, M.transpose())).isPositiveDefinite()).toBe(true);
});

// The small boxes are already too large to be factored, so both sizes have a true hierarchy.
test.each([
  { name: "2D", small: [24, 20], large: [78, 65] },
  { name: "3D", small: [7, 6, 6], large: [16, 14, 14] },
])("ten times the unknowns take hardly more iterations in $name", async ({ small, large }) => {
  const solve = async (divisions: number[]) => {
    const body = clampedBox(divisions, "P2/P1");
    const { cg } = await solversOf(body, "f32", "multigrid");
    return { unknowns: body.free.length, ...(await cg(loadOn(body, 1), 1e-5)) };
  };
  const [few, many] = [await solve(small), await solve(large)];
  expect(many.unknowns).toBeGreaterThan(10 * few.unknowns);
  // Jacobi's count grows as 1/h: by 3.2 in 2D and by 2.2 in 3D.
  expect(many.iterations / few.iterations).toBeLessThan(1.3);
  expect(many.iterations).toBeLessThan(50);
});
