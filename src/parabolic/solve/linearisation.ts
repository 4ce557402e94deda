import type { LinearOperator, Vector } from "../../../kernels/backend.js";
import { memo } from "../../../kernels/memo.js";
import type { SparseMatrix } from "../../../kernels/operators.js";
import { Scope } from "../../../kernels/scope.js";
import { combination, largestMagnitude } from "../../linalg/arrays.js";
import { Gmres } from "../../linalg/gmres.js";
import { merged } from "../../linalg/sparse.js";
import { assign, vectorOf } from "../../linalg/vectors.js";
import type { Equation } from "../equation.js";
import { diagonalMatrix, transposeTimes } from "../matrices.js";
import type { Stage } from "../schemes/scheme.js";
import { jacobianByColumns, jacobianOnPattern, NUDGE } from "./differences.js";
import type { Nonlinear } from "./newton.js";
import type { Stages } from "./stage-equations.js";
import type { LinearSolver, LinearSystem } from "./system.js";
import type { Weights } from "./weights.js";

type Residual = (x: Float64Array) => Float64Array;

/** Up to this many unknowns, a Jacobian is worth an evaluation for each. */
const BY_COLUMNS_UP_TO = 300;
/** Colouring costs the square of a row's length. */
const LONGEST_COLOURED = 300;
/** The share of a Newton correction that may be wrong: the next one makes up for it. */
const FORCING = 1e-3;
/** GMRES needs its operator to be linear, to well within that. */
const PRECONDITIONING = 1e-5;

const patterns = new WeakMap<Equation, SparseMatrix>();

/** What M and A couple. The loads of finite elements and differences couple no more. */
function patternOf(equation: Equation): SparseMatrix {
  const { n, M, A } = equation;
  return memo(patterns, equation, () => merged([M, A, diagonalMatrix(new Float64Array(n))].map((term) => [1, term])));
}

/** The Jacobian of a step's equations at some point, ready to be solved with. */
export class Linearisation {
  private solver?: LinearSolver;
  /** Whether the matrix lacks a derivative, so that it is only a preconditioner for differences of the residual. */
  private isPartial = false;

  constructor(
    private readonly stage: Pick<Stage, "equation" | "solvers"> & Pick<LinearSystem, "isSmall">,
    private readonly D: Weights,
    private readonly W: Weights,
  ) {}

  get isReady(): boolean {
    return this.solver !== undefined;
  }

  async moveTo(times: readonly number[], { states, multipliers }: Stages): Promise<void> {
    const { D, W, stage } = this;
    const { M, A, B, f, jacobian, dependsOnU, constraint } = stage.equation;
    const stiffnessAt = (u: Float64Array, i: number): SparseMatrix => {
      const J = jacobian?.(times[i], u) ?? this.differentiate((v) => f(times[i], v), u);
      return J
        ? merged([
            [1, A],
            [-1, J],
          ])
        : A;
    };
    const curvatureAt = (u: Float64Array, i: number): SparseMatrix =>
      this.differentiate((v) => transposeTimes(constraint!.jacobian(times[i], v), multipliers[i]), u) ??
      diagonalMatrix(new Float64Array(u.length));
    this.release();
    this.isPartial = false;
    this.solver = await stage.solvers.prepare({
      K: dependsOnU ? states.map(stiffnessAt) : A,
      B: constraint ? states.map((u, i) => constraint.jacobian(times[i], u)) : B,
      stages: { M, D, W, H: constraint && states.map(curvatureAt) },
      label: "time step's",
      isSmall: stage.isSmall,
    });
  }

  /** Solves for a vector of all stages' loads and then all constraints' values. */
  solve(load: Float64Array, tolerance?: number): Float64Array | Promise<Float64Array> {
    return this.solver!.solveWhole(load, tolerance);
  }

  /** Newton's correction at x, for a state of that size; undefined where the residual is not finite. */
  correction(residual: Residual, x: Float64Array, size: number): ReturnType<Nonlinear["correction"]> {
    const r = residual(x);
    if (!Number.isFinite(largestMagnitude(r))) return undefined;
    this.stage.solvers.work.newtonIterations++;
    if (!this.isPartial) return this.solve(r, FORCING);
    return this.solveByProducts(r, (v) => {
      const nudge = (NUDGE * (size + largestMagnitude(x) || 1)) / largestMagnitude(v);
      return combination([1 / nudge, -1 / nudge], [r, residual(combination([1, nudge], [x, v]))]);
    });
  }

  release(): void {
    this.solver?.release();
    this.solver = undefined;
  }

  private differentiate(field: Residual, u: Float64Array): SparseMatrix | undefined {
    if (u.length <= BY_COLUMNS_UP_TO) return jacobianByColumns(field, u);
    const pattern = patternOf(this.stage.equation);
    const isSparse = pattern.rowStart.every((start, i, all) => i === 0 || start - all[i - 1] <= LONGEST_COLOURED);
    const found = isSparse ? jacobianOnPattern(field, u, pattern) : undefined;
    this.isPartial ||= !found;
    return found;
  }

  /** GMRES on the host, for a Jacobian that is known only by its products, with the matrix as its preconditioner. */
  private async solveByProducts(load: Float64Array, times: Residual): Promise<Float64Array> {
    const scope = new Scope();
    const host = scope.backend(this.stage.solvers.backends.host);
    const shape = { rows: load.length, columns: load.length };
    const operator = {
      ...shape,
      apply: async (v: Vector, y: Vector) =>
        host.write(y, await this.solve(times(await host.read(v)), PRECONDITIONING)),
    };
    const identity: LinearOperator = { ...shape, apply: (v, y) => assign(host, y, 1, v) };
    const gmres = new Gmres(host, operator, identity, { label: "Jacobian-free", maximumIterations: 400 });
    try {
      const x = host.vector(load.length);
      const preconditioned = await this.solve(load, PRECONDITIONING);
      await gmres.apply(vectorOf(host, preconditioned), x, { relative: FORCING, absolute: 0 });
      return await host.read(x);
    } finally {
      scope.release();
    }
  }
}
