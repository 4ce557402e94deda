import type { LinearOperator, Vector } from "../../kernels/backend.js";

/** The error that a solve may leave, in the energy norm of its operator. The looser of the two applies. */
export interface Accuracy {
  /** As a share of the solution. */
  relative: number;
  absolute: number;
}

/**
 * However loose `absolute` is, no solve leaves more than this share of its solution. The solution is a time step's
 * O(τ²) correction, so the solver's error shrinks with the scheme's, and second order survives at any tolerance.
 */
export const LOOSEST = 0.1;

export function allowedError({ relative, absolute }: Accuracy, norm: number): number {
  return Math.max(relative * norm, Math.min(absolute, LOOSEST * norm));
}

export interface SolveReport {
  iterations: number;
  /** The solution's energy norm. */
  norm: number;
}

/**
 * The inverse of a symmetric positive definite operator. It throws a `SolverError` rather than miss its accuracy.
 *
 * Operators know nothing of fixed values. A preconditioner ignores the fixed entries of its input and puts zeros
 * there, so a solver works on the free entries alone, whatever the right-hand side holds elsewhere.
 */
export interface Solver extends LinearOperator<Promise<SolveReport>> {
  apply(b: Vector, x: Vector, accuracy?: Accuracy): Promise<SolveReport>;
}

export interface KrylovSolver extends Solver {
  /** Finds what a guess lacks: the solution is `guess + x`. Kept apart, a small x loses no digits to the guess. */
  complete(b: Vector, guess: Vector, x: Vector, accuracy: Accuracy): Promise<SolveReport>;
  /** Sets y to the operator times the x of the latest solve, if the method can tell without applying it. */
  imageOfSolution?(y: Vector): void;
}

/** Counts what solvers have done. */
export interface Tally {
  solves: number;
  iterations: number;
}

/** What f32 solves can be trusted to reach. Tighter ones are refined against an f64 residual. */
export const F32_REACH: Accuracy = { relative: 1e-5, absolute: 0 };

/** An operator that either records its work or, like a solver, has to be waited for. */
export type AnyOperator = LinearOperator<void | Promise<unknown>>;
