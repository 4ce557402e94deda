import type { Backend, LinearOperator, Vector } from "../../../kernels/backend.js";
import type { Stack } from "../../linalg/stack.js";
import { assign, chain, diagonalOperator, update } from "../../linalg/vectors.js";
import type { Both } from "./assembly.js";
import type { Inverse, Operators } from "./blocks.js";

/** The fluid's equation is  rate · (B u + M p) + (real + i · imaginary) A p. Only a steady state has the rate 0. */
export interface Shift {
  rate: number;
  real: number;
  imaginary: number;
}

/** A complex spatial system, on a stack of the real and the imaginary u and p. */
export class PairSystem {
  shift: Shift = { rate: 1, real: 0, imaginary: 0 };
  /** The operator is scaled by these on both sides. They are zero on fixed entries. */
  readonly weights: Vector;
  readonly operator: LinearOperator;

  constructor(
    readonly backend: Backend,
    private readonly stack: Stack,
    readonly operators: Operators,
  ) {
    const { elasticity, divergence, gradient, storage, diffusion } = operators;
    const { u: force, p: flow } = this.fields();
    this.weights = backend.vector(stack.length);
    this.operator = this.between(this.weights, (x, y) => {
      const { rate, real, imaginary } = this.shift;
      for (const k of [0, 1]) {
        elasticity.apply(x[k].u, y[k].u);
        gradient.apply(x[k].p, force);
        update(backend, y[k].u, -1, force);
        divergence.apply(x[k].u, y[k].p);
        storage.apply(x[k].p, flow);
        update(backend, y[k].p, rate, flow, rate);
      }
      for (const k of [0, 1]) {
        diffusion.apply(x[k].p, flow);
        update(backend, y[k].p, real, flow);
        update(backend, y[1 - k].p, k === 0 ? imaginary : -imaginary, flow);
      }
    });
  }

  /**
   * Axelsson's PRESB: for [W, −T; T, W] it inverts [W, −T; T, W + 2T], by two real solves with W + T. That leaves
   * eigenvalues between ½ and 1.
   * @param current The inverse of W + T, and the factor on A that is T.
   */
  preconditioner(inverseWeights: Vector, current: () => { inverse: Inverse; imaginary: number }): LinearOperator {
    const { backend, operators } = this;
    const [load, sum, first] = [this.fields(), this.fields(), this.fields()];
    return this.between(inverseWeights, (b, x) => {
      const { inverse, imaginary } = current();
      for (const field of ["u", "p"] as const) {
        assign(backend, load[field], 1, b[0][field]);
        update(backend, load[field], 1, b[1][field]);
      }
      inverse(load, sum);
      operators.diffusion.apply(sum.p, load.p);
      update(backend, load.p, 1, b[0].p, imaginary);
      inverse({ u: b[0].u, p: load.p }, first);
      for (const field of ["u", "p"] as const) {
        assign(backend, x[0][field], 1, first[field]);
        assign(backend, x[1][field], 1, sum[field]);
        update(backend, x[1][field], -1, first[field]);
      }
    });
  }

  private fields(): Both<Vector> {
    const { rows, columns } = this.operators.gradient;
    return { u: this.backend.vector(rows), p: this.backend.vector(columns) };
  }

  private between(weights: Vector, apply: (x: Both<Vector>[], y: Both<Vector>[]) => void): LinearOperator {
    const { backend, stack } = this;
    const paired = (parts: Vector[]): Both<Vector>[] => [0, 2].map((k) => ({ u: parts[k], p: parts[k + 1] }));
    const scaling = diagonalOperator(backend, weights);
    return chain(backend, [scaling, stack.operator(backend, (x, y) => apply(paired(x), paired(y))), scaling]);
  }
}
