import { combination } from "../../linalg/arrays.js";
import { times } from "../matrices.js";
import type { Stage } from "../schemes/scheme.js";
import type { LinearSolver } from "../solve/system.js";
import { denseProduct, type PhiFunctions, type PhiSum, phiSums } from "./phi.js";

/**
 * Each sum as a matrix, made once, so that a step of a tiny system is a few products.
 * @param mass Solves with M on the kernel.
 * @param all The sums that will be asked for.
 */
export async function densePhi(
  { equation: { n, M, A }, tau }: Stage,
  mass: LinearSolver,
  all: readonly PhiSum[],
): Promise<PhiFunctions> {
  const [inverse, generator, projection] = [0, 1, 2].map(() => new Float64Array(n * n));
  for (let j = 0; j < n; j++) {
    const unit = new Float64Array(n).fill(1, j, j + 1);
    inverse.set((await mass.solve(unit)).u, j * n);
    generator.set((await mass.solve(times(A, unit))).u, j * n);
    projection.set((await mass.solve(times(M, unit))).u, j * n);
  }
  const found = phiSums(n, combination([-tau], [generator]), combination([tau], [inverse]), all);
  // The rounding of a stiff generator leads out of the kernel.
  const matrices = new Map(all.map((sum, i) => [sum, denseProduct(n, projection, found[i])]));
  return { apply: (load, sums) => sums.map((sum) => denseProduct(n, matrices.get(sum)!, load)) };
}
