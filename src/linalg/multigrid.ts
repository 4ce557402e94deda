import type { Backend, LinearOperator, Vector } from "../../kernels/backend.js";
import { vectorKernel } from "../../kernels/vector-kernel.js";
import { multiply, update } from "./vectors.js";

const relax = vectorKernel({
  name: "smoother",
  vectors: ["x", "b", "ax", "weights"],
  each: ({ x, b, ax, weights }) => ({ set: { x: x.plus(weights.times(b.minus(ax))) } }),
});

const relaxAndAdd = vectorKernel({
  name: "smoother_added",
  vectors: ["x", "b", "weights"],
  each: ({ x, b, weights }) => ({ set: { x: x.plus(weights.times(b)) } }),
});

/** A V-cycle's level: a Jacobi step with the given weights, the coarse correction, and the same step again. */
export function multiplicativeLevel(
  backend: Backend,
  operator: LinearOperator,
  weights: Vector,
  correction: LinearOperator,
): LinearOperator {
  const [ax, change] = [backend.vector(operator.rows), backend.vector(operator.rows)];
  return {
    rows: operator.rows,
    columns: operator.rows,
    apply(b, x) {
      multiply(backend, x, weights, b);
      operator.apply(x, ax);
      update(backend, ax, 1, b, -1);
      correction.apply(ax, change);
      update(backend, x, 1, change);
      operator.apply(x, ax);
      backend.run(relax, { x, b, ax, weights });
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
