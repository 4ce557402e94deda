import type { Backend, LinearOperator, Vector } from "../../kernels/backend.js";
import { vectorKernel } from "../../kernels/vector-kernel.js";
import { update } from "./vectors.js";

const start = vectorKernel({
  name: "smoother_start",
  vectors: ["x", "b", "weights"],
  constants: ["factor"],
  each: ({ b, weights, factor }) => ({ set: { x: factor.times(weights).times(b) } }),
});

const relax = vectorKernel({
  name: "smoother",
  vectors: ["x", "b", "ax", "weights"],
  constants: ["factor"],
  each: ({ x, b, ax, weights, factor }) => ({ set: { x: x.plus(factor.times(weights).times(b.minus(ax))) } }),
});

const relaxAndAdd = vectorKernel({
  name: "smoother_added",
  vectors: ["x", "b", "weights"],
  each: ({ x, b, weights }) => ({ set: { x: x.plus(weights.times(b)) } }),
});

/** Jacobi steps with some weights, which each step multiplies by its factor. */
export interface Smoother {
  operator: LinearOperator;
  weights: Vector;
  factors: readonly number[];
}

/** The factors of the steps that shrink every mode of eigenvalue 1/ratio to 1 most. */
export function chebyshevFactors(steps: number, ratio: number): number[] {
  const [middle, half] = [(1 + 1 / ratio) / 2, (1 - 1 / ratio) / 2];
  return Array.from({ length: steps }, (_, k) => 1 / (middle + half * Math.cos(((2 * k + 1) * Math.PI) / (2 * steps))));
}

/** The steps from zero. With a coarse correction it is a V-cycle's level: the steps, that, and the steps again. */
export function multiplicativeLevel(
  backend: Backend,
  { operator, weights, factors }: Smoother,
  correction?: LinearOperator,
): LinearOperator {
  const [ax, change] = [backend.vector(operator.rows), backend.vector(correction ? operator.rows : 0)];
  const step = (b: Vector, x: Vector, factor: number): void => {
    operator.apply(x, ax);
    backend.run(relax, { x, b, ax, weights }, { factor });
  };
  const [first, ...later] = factors;
  return {
    rows: operator.rows,
    columns: operator.rows,
    apply(b, x) {
      backend.run(start, { x, b, weights }, { factor: first });
      for (const factor of later) step(b, x, factor);
      if (!correction) return;
      operator.apply(x, ax);
      update(backend, ax, 1, b, -1);
      correction.apply(ax, change);
      update(backend, x, 1, change);
      for (const factor of factors) step(b, x, factor);
    },
  };
}

/** A Jacobi step added to the coarse correction. It never applies the level's own operator. */
export function additiveLevel(backend: Backend, weights: Vector, correction: LinearOperator): LinearOperator {
  return {
    rows: weights.length,
    columns: weights.length,
    apply(b, x) {
      correction.apply(b, x);
      backend.run(relaxAndAdd, { x, b, weights });
    },
  };
}
