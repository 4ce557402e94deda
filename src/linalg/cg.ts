import type { Backend, Scalars, Vector } from "../../kernels/backend.js";
import { Expr } from "../../kernels/expr.js";
import { vectorKernel } from "../../kernels/vector-kernel.js";
import { SolverError } from "../errors.js";
import { Batches, BOUNDS, boundsFor, type IterationLimits, STATUS, verdict } from "./batches.js";
import {
  type Accuracy,
  type AnyOperator,
  F32_REACH,
  ILL_CONDITIONED,
  type KrylovSolver,
  type SolveReport,
} from "./solver.js";

const scalars = [
  ...STATUS,
  // r·z now, in the last iteration and at the start; p·Ap; the two step lengths.
  ...(["rz", "rzBefore", "rzFirst", "pq", "alpha", "beta"] as const),
  // The squared energy norms of the guess and of what this solve has added.
  ...(["known", "gained"] as const),
  // The largest ratio seen of a solution's energy to the r·z it began with. It outlasts the solve.
  "gain",
  "indefinite",
] as const;
type Name = (typeof scalars)[number];

const [ZERO, ONE] = [Expr.of(0), Expr.of(1)];

const fresh = { running: ONE, iterations: ZERO, rzBefore: ZERO, gained: ZERO, indefinite: ZERO };

const startFromZero = vectorKernel({
  name: "cg_start",
  vectors: ["x", "r", "first", "b"],
  scalars,
  each: ({ b }) => ({ set: { x: ZERO, r: b, first: b } }),
  after: () => ({ ...fresh, known: ZERO }),
});

const startFromGuess = vectorKernel({
  name: "cg_start_from_guess",
  vectors: ["x", "r", "first", "b", "guess", "q"],
  scalars,
  each: ({ b, guess, q }) => ({ set: { x: ZERO, r: b.minus(q), first: b.minus(q) }, sum: { known: guess.times(q) } }),
  after: () => fresh,
});

const judge = vectorKernel({
  name: "cg_judge",
  vectors: ["r", "z"],
  scalars,
  constants: BOUNDS,
  each: ({ r, z }) => ({ sum: { rz: r.times(z) } }),
  after: (s) => {
    // r·z is the error's energy only under a perfect preconditioner; the gain makes up for a poor one.
    const rzFirst = s.iterations.ifPositive(s.rzFirst, s.rz);
    const gain = s.gain.max(1).max(s.gained.overPositive(rzFirst));
    const { running, ...errors } = verdict(gain.times(s.rz), s.known.plus(s.gained), {
      ...s,
      negligible: gain.times(s.negligible),
    });
    // Rounding may take r·z a little below zero, but only an indefinite preconditioner takes it far.
    const indefinite = errors.error2.negate().minus(errors.target2).ifPositive(1, s.indefinite);
    const beta = s.rz.overPositive(s.rzBefore);
    return {
      ...errors,
      running: indefinite.ifPositive(0, running),
      indefinite,
      rzFirst,
      firstError2: gain.times(rzFirst),
      gain,
      beta,
      rzBefore: s.rz,
    };
  },
});

const turn = vectorKernel({
  name: "cg_direction",
  vectors: ["p", "z"],
  scalars,
  each: ({ p, z, beta }) => ({ set: { p: z.plus(beta.times(p)) } }),
});

const measure = vectorKernel({
  name: "cg_step_length",
  vectors: ["p", "q"],
  scalars,
  each: ({ p, q }) => ({ sum: { pq: p.times(q) } }),
  after: ({ rz, pq, gained, iterations }) => {
    const alpha = rz.overPositive(pq);
    return {
      alpha,
      gained: gained.plus(alpha.times(rz)),
      iterations: iterations.plus(1),
      indefinite: pq.ifPositive(0, 1),
    };
  },
});

const advance = vectorKernel({
  name: "cg_advance",
  vectors: ["x", "r", "p", "q"],
  scalars,
  each: ({ x, r, p, q, alpha }) => ({ set: { x: x.plus(alpha.times(p)), r: r.minus(alpha.times(q)) } }),
});

const residualDrop = vectorKernel({
  name: "cg_residual_drop",
  vectors: ["y", "first", "r"],
  each: ({ first, r }) => ({ set: { y: first.minus(r) } }),
});

/** Preconditioned conjugate gradients. Its scalars and its test for convergence stay on the device. */
export class ConjugateGradient implements KrylovSolver {
  readonly rows: number;
  readonly columns: number;
  private readonly work: Record<"first" | "r" | "z" | "p" | "q", Vector>;
  private readonly scalars: Scalars<Name>;
  private readonly batches: Batches<Name>;

  constructor(
    private readonly backend: Backend,
    private readonly operator: AnyOperator,
    private readonly preconditioner: AnyOperator,
    private readonly limits: IterationLimits,
  ) {
    this.rows = this.columns = operator.rows;
    const [first, r, z, p, q] = Array.from({ length: 5 }, () => backend.vector(operator.rows));
    this.work = { first, r, z, p, q };
    this.scalars = backend.scalars(scalars);
    this.batches = new Batches(backend, this.scalars, limits);
  }

  apply(b: Vector, x: Vector, accuracy = F32_REACH): Promise<SolveReport> {
    // The spread comes last: keys added after one cost Node 20 ten times as much.
    this.backend.run(startFromZero, { x, b, ...this.work }, {}, this.scalars);
    return this.iterate(x, accuracy);
  }

  async complete(b: Vector, guess: Vector, x: Vector, accuracy: Accuracy): Promise<SolveReport> {
    await this.operator.apply(guess, this.work.q);
    this.backend.run(startFromGuess, { x, b, guess, ...this.work }, {}, this.scalars);
    return this.iterate(x, accuracy);
  }

  imageOfSolution(y: Vector): void {
    this.backend.run(residualDrop, { y, ...this.work });
  }

  private async iterate(x: Vector, accuracy: Accuracy): Promise<SolveReport> {
    const { backend, operator, preconditioner, scalars } = this;
    const { r, z, p, q } = this.work;
    const bounds = boundsFor(backend, accuracy);

    await preconditioner.apply(r, z);
    backend.run(judge, { r, z }, bounds, scalars);
    const { iterations, known, gained, indefinite } = await this.batches.run(async () => {
      backend.run(turn, { p, z }, {}, scalars);
      await operator.apply(p, q);
      backend.run(measure, { p, q }, {}, scalars);
      backend.run(advance, { x, r, p, q }, {}, scalars);
      await preconditioner.apply(r, z);
      backend.run(judge, { r, z }, bounds, scalars);
    });
    if (indefinite)
      throw new SolverError(`The ${this.limits.label} system is singular or not positive definite. ${ILL_CONDITIONED}`);
    return { iterations, norm: Math.sqrt(Math.max(known + gained, 0)) };
  }
}
