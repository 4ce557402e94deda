import type { Backend, Scalars, Vector } from "../../kernels/backend.js";
import { Expr } from "../../kernels/expr.js";
import { vectorKernel } from "../../kernels/vector-kernel.js";
import { SolverError } from "../errors.js";
import { Batches, type IterationLimits, STATUS } from "./batches.js";
import { type Accuracy, type AnyOperator, F32_REACH, LOOSEST, type Solver, type SolveReport } from "./solver.js";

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
/** Right-hand sides are scaled to order one. Below this, r·z is nothing, and f32 would soon underflow. */
const NEGLIGIBLE = { f32: 1e-30, f64: 1e-280 };

const fresh = { running: ONE, iterations: ZERO, rzBefore: ZERO, gained: ZERO, indefinite: ZERO };

const startFromZero = vectorKernel({
  name: "cg_start",
  vectors: ["x", "r", "b"],
  scalars,
  each: ({ b }) => ({ set: { x: ZERO, r: b } }),
  after: () => ({ ...fresh, known: ZERO }),
});

const startFromGuess = vectorKernel({
  name: "cg_start_from_guess",
  vectors: ["x", "r", "b", "guess", "q"],
  scalars,
  each: ({ b, guess, q }) => ({ set: { x: ZERO, r: b.minus(q) }, sum: { known: guess.times(q) } }),
  after: () => fresh,
});

const judge = vectorKernel({
  name: "cg_judge",
  vectors: ["r", "z"],
  scalars,
  constants: ["relative2", "absolute2", "negligible"],
  each: ({ r, z }) => ({ sum: { rz: r.times(z) } }),
  after: (s) => {
    // r·z is the error's energy only under a perfect preconditioner; the gain makes up for a poor one.
    const rzFirst = s.iterations.ifPositive(s.rzFirst, s.rz);
    const gain = s.gain.max(1).max(s.gained.overPositive(rzFirst));
    const error2 = gain.times(s.rz);
    const norm2 = s.known.plus(s.gained);
    const target2 = s.relative2.times(norm2).max(s.absolute2.min(norm2.times(LOOSEST ** 2)));
    const running = s.indefinite.ifPositive(0, error2.minus(target2.max(gain.times(s.negligible))).ifPositive(1, 0));
    return { running, error2, target2, rzFirst, gain, beta: s.rz.overPositive(s.rzBefore), rzBefore: s.rz };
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

/** Preconditioned conjugate gradients. Its scalars and its test for convergence stay on the device. */
export class ConjugateGradient implements Solver {
  readonly rows: number;
  readonly columns: number;
  private readonly work: Record<"r" | "z" | "p" | "q", Vector>;
  private readonly scalars: Scalars<Name>;
  private readonly batches: Batches<Name>;

  constructor(
    private readonly backend: Backend,
    readonly operator: AnyOperator,
    private readonly preconditioner: AnyOperator,
    private readonly limits: IterationLimits,
  ) {
    this.rows = this.columns = operator.rows;
    const [r, z, p, q] = Array.from({ length: 4 }, () => backend.vector(operator.rows));
    this.work = { r, z, p, q };
    this.scalars = backend.scalars(scalars);
    this.batches = new Batches(backend, this.scalars, limits);
  }

  apply(b: Vector, x: Vector, accuracy = F32_REACH): Promise<SolveReport> {
    this.backend.run(startFromZero, { x, b, r: this.work.r }, {}, this.scalars);
    return this.iterate(x, accuracy);
  }

  /** Finds what a guess lacks: the solution is `guess + x`. Kept apart, a small x loses no digits to the guess. */
  async complete(b: Vector, guess: Vector, x: Vector, accuracy: Accuracy): Promise<SolveReport> {
    const { r, q } = this.work;
    await this.operator.apply(guess, q);
    this.backend.run(startFromGuess, { x, r, b, guess, q }, {}, this.scalars);
    return this.iterate(x, accuracy);
  }

  private async iterate(x: Vector, { relative, absolute }: Accuracy): Promise<SolveReport> {
    const { backend, operator, preconditioner, scalars } = this;
    const { r, z, p, q } = this.work;
    // A bound beyond f32's range means no more than one just inside it.
    const absolute2 = Math.min(absolute ** 2, 1e30);
    const bounds = { relative2: relative ** 2, absolute2, negligible: NEGLIGIBLE[backend.precision] };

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
    if (indefinite) throw new SolverError(`The ${this.limits.label} system is singular or not positive definite.`);
    return { iterations, norm: Math.sqrt(Math.max(known + gained, 0)) };
  }
}
