import { memo } from "../../../kernels/memo.js";
import { combination } from "../../linalg/arrays.js";
import { times } from "../matrices.js";
import type { Stage } from "../schemes/scheme.js";
import type { LinearSolver } from "../solve/system.js";
import { denseProduct, type PhiFunctions, type PhiSum, phiSums } from "./phi.js";

/**
 * Each sum as a matrix, made once, so that a step of a tiny system is a few products.
 * @param mass Solves with M on the kernel.
 */
export async function densePhi({ equation: { n, M, A }, tau }: Stage, mass: LinearSolver): Promise<PhiFunctions> {
  const [inverse, generator, projection] = [0, 1, 2].map(() => new Float64Array(n * n));
  for (let j = 0; j < n; j++) {
    const unit = new Float64Array(n).fill(1, j, j + 1);
    inverse.set((await mass.solve(unit)).u, j * n);
    generator.set((await mass.solve(times(A, unit))).u, j * n);
    projection.set((await mass.solve(times(M, unit))).u, j * n);
  }
  const evaluate = phiSums(n, combination([-tau], [generator]), combination([tau], [inverse]));
  const matrices = new Map<PhiSum, Float64Array>();
  // The rounding of a stiff generator leads out of the kernel.
  const matrixOf = (sum: PhiSum): Float64Array => memo(matrices, sum, () => denseProduct(n, projection, evaluate(sum)));
  return { apply: (load, sums) => sums.map((sum) => denseProduct(n, matrixOf(sum), load)) };
}
