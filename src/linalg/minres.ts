import type { Backend, LinearOperator, Scalars, Vector } from "../../kernels/backend.js";
import { Expr } from "../../kernels/expr.js";
import { vectorKernel } from "../../kernels/vector-kernel.js";
import { Batches, BOUNDS, boundsFor, type IterationLimits, STATUS, verdict } from "./batches.js";
import { type Accuracy, type AnyOperator, F32_REACH, type KrylovSolver, type SolveReport } from "./solver.js";
import { assign, update } from "./vectors.js";

// The notation is that of Elman, Silvester and Wathen: Lanczos vectors v with z = M v and lengths γ,
// Givens rotations (c, s), directions w, and the residual's norm η.
const scalars = [
  ...STATUS,
  ...(["norm2", "vz", "gamma", "gammaBefore", "delta", "eta", "step"] as const),
  ...(["c", "cBefore", "s", "sBefore", "alpha1", "alpha2", "alpha3"] as const),
] as const;
type Name = (typeof scalars)[number];

const [ZERO, ONE] = [Expr.of(0), Expr.of(1)];

const weigh = vectorKernel({
  name: "minres_weigh",
  vectors: ["b", "z"],
  scalars,
  each: ({ b, z }) => ({ sum: { norm2: b.times(z) } }),
});

const start = vectorKernel({
  name: "minres_start",
  vectors: ["x", "v", "vBefore", "w", "wBefore", "next"],
  scalars,
  constants: BOUNDS,
  each: ({ v, next }) => ({ set: { x: ZERO, vBefore: ZERO, w: ZERO, wBefore: ZERO }, sum: { vz: v.times(next) } }),
  after: (s) => {
    const gamma = s.vz.max(0).sqrt();
    const rotations = { c: ONE, cBefore: ONE, s: ZERO, sBefore: ZERO };
    return {
      ...verdict(s.vz, s.norm2, s),
      ...rotations,
      iterations: ZERO,
      firstError2: s.vz,
      gamma,
      gammaBefore: ONE,
      eta: gamma,
    };
  },
});

const normalise = vectorKernel({
  name: "minres_normalise",
  vectors: ["z", "next"],
  scalars,
  each: ({ next, gamma }) => ({ set: { z: next.times(ONE.overPositive(gamma)) } }),
});

const measure = vectorKernel({
  name: "minres_measure",
  vectors: ["z", "q"],
  scalars,
  each: ({ z, q }) => ({ sum: { delta: z.times(q) } }),
});

const orthogonalise = vectorKernel({
  name: "minres_orthogonalise",
  vectors: ["v", "vBefore", "q"],
  scalars,
  each: ({ v, vBefore, q, delta, gamma, gammaBefore }) => ({
    set: {
      v: q.minus(delta.overPositive(gamma).times(v)).minus(gamma.overPositive(gammaBefore).times(vBefore)),
      vBefore: v,
    },
  }),
});

const rotate = vectorKernel({
  name: "minres_rotate",
  vectors: ["v", "next"],
  scalars,
  each: ({ v, next }) => ({ sum: { vz: v.times(next) } }),
  after: ({ vz, gamma, delta, eta, c, cBefore, s, sBefore }) => {
    const gammaNext = vz.max(0).sqrt();
    const alpha0 = c.times(delta).minus(cBefore.times(s).times(gamma));
    const alpha1 = alpha0.squared().plus(gammaNext.squared()).sqrt();
    const [cNext, sNext] = [alpha0.overPositive(alpha1), gammaNext.overPositive(alpha1)];
    return {
      ...{ alpha1, alpha2: s.times(delta).plus(cBefore.times(c).times(gamma)), alpha3: sBefore.times(gamma) },
      ...{ c: cNext, cBefore: c, s: sNext, sBefore: s, gamma: gammaNext, gammaBefore: gamma },
      ...{ step: cNext.times(eta), eta: sNext.times(eta).negate() },
    };
  },
});

const advance = vectorKernel({
  name: "minres_advance",
  vectors: ["x", "z", "w", "wBefore"],
  scalars,
  constants: BOUNDS,
  each: ({ x, z, w, wBefore, alpha1, alpha2, alpha3, step }) => {
    const direction = z.minus(alpha3.times(wBefore)).minus(alpha2.times(w)).times(ONE.overPositive(alpha1));
    return { set: { w: direction, wBefore: w, x: x.plus(step.times(direction)) } };
  },
  after: (s) => ({ ...verdict(s.eta.squared(), s.norm2, s), iterations: s.iterations.plus(1) }),
});

/**
 * Preconditioned MINRES for a symmetric, indefinite operator. It measures the residual in the preconditioner's
 * norm, which for a good one is close to the error in the fields' energies.
 */
export class Minres implements KrylovSolver {
  readonly rows: number;
  readonly columns: number;
  private readonly work: Record<"v" | "vBefore" | "z" | "next" | "q" | "w" | "wBefore", Vector>;
  private readonly scalars: Scalars<Name>;
  private readonly batches: Batches<Name>;

  constructor(
    private readonly backend: Backend,
    private readonly operator: LinearOperator,
    private readonly preconditioner: AnyOperator,
    limits: IterationLimits,
    /** Receives each column of the Lanczos matrix: its diagonal entry δ, and γ below that. */
    private readonly onLanczos?: (column: Record<"delta" | "gamma", number>) => void,
  ) {
    this.rows = this.columns = operator.rows;
    const [v, vBefore, z, next, q, w, wBefore] = Array.from({ length: 7 }, () => backend.vector(operator.rows));
    this.work = { v, vBefore, z, next, q, w, wBefore };
    this.scalars = backend.scalars(scalars);
    this.batches = new Batches(backend, this.scalars, limits);
  }

  apply(b: Vector, x: Vector, accuracy = F32_REACH): Promise<SolveReport> {
    return this.complete(b, undefined, x, accuracy);
  }

  async complete(b: Vector, guess: Vector | undefined, x: Vector, accuracy: Accuracy): Promise<SolveReport> {
    const { backend, operator, preconditioner, scalars } = this;
    const { v, vBefore, z, next, q, w, wBefore } = this.work;
    const bounds = boundsFor(backend, accuracy);

    await preconditioner.apply(b, next);
    backend.run(weigh, { b, z: next }, {}, scalars);
    if (guess) {
      operator.apply(guess, v);
      update(backend, v, 1, b, -1);
      await preconditioner.apply(v, next);
    } else assign(backend, v, 1, b);
    backend.run(start, { x, v, vBefore, w, wBefore, next }, bounds, scalars);

    const { iterations, norm2 } = await this.batches.run(async () => {
      backend.run(normalise, { z, next }, {}, scalars);
      operator.apply(z, q);
      backend.run(measure, { z, q }, {}, scalars);
      backend.run(orthogonalise, { v, vBefore, q }, {}, scalars);
      await preconditioner.apply(v, next);
      backend.run(rotate, { v, next }, {}, scalars);
      this.onLanczos?.(await backend.readScalars(scalars));
      backend.run(advance, { x, z, w, wBefore }, bounds, scalars);
    });
    return { iterations, norm: Math.sqrt(Math.max(norm2, 0)) };
  }

  /** With M the preconditioner, MINRES minimises the error in the energy of K M K, whose right-hand side is K M b. M must not wait. */
  get leastSquares(): { energy: LinearOperator; load: LinearOperator } {
    const { operator, preconditioner, rows, columns } = this;
    const { q, z } = this.work;
    const load = (b: Vector, y: Vector): void => {
      void preconditioner.apply(b, z);
      operator.apply(z, y);
    };
    const energy = (x: Vector, y: Vector): void => {
      operator.apply(x, q);
      load(q, y);
    };
    return { energy: { rows, columns, apply: energy }, load: { rows, columns, apply: load } };
  }
}
