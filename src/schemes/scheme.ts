import { SolverError } from "../errors.js";
import type { Solution, State } from "./system.js";

/** The scheme that ran, with every default filled in. */
export interface SchemeSummary {
  name:
    | "iterative"
    | "semi-explicit"
    | "fixed-stress"
    | "fully-decoupled"
    | "partitioned"
    | "crank-nicolson"
    | "implicit"
    | "radau"
    | "space-time"
    | "newmark"
    | "steady";
  /** In time; 0 for a steady run. */
  order: number;
  /** Sweeps per step, K; null where the scheme iterates to a tolerance. */
  iterations: number | null;
  /** The coupling strength that the scheme was set up for; null where it needs none. */
  omega: number | null;
  relaxation?: "constant" | "chebyshev";
  /** The Lanczos estimate of the coupling strength, where one was made. */
  measuredOmega?: number;
  /** Why `auto` chose it. */
  reason?: string;
}

/** What a step builds on. */
export interface Past {
  /** The latest states of this stage, newest first. */
  history: readonly State[];
  /** The state at which the stage began. Errors are judged against the change from it. */
  origin: Solution;
}

/** Whether the history still reaches back to the stage's start, where the data often jump. */
export function holdsOrigin({ history, origin }: Past): boolean {
  return history.at(-1)!.time === origin.time;
}

/** What a scheme has found out in a stage, and would not find again in the same way. */
export interface SchemeMemory {
  /** The measured coupling strength. */
  omega?: number;
  /** Whether the last step was far from its prediction. */
  wasSurprised?: boolean;
  /** For how many steps, and by what factor in all, the pressure's differences have grown. */
  growth?: { steps: number; factor: number };
}

/** A time integrator for one stage. To solver tolerance, a step depends only on its past and the workspace's memory. */
export interface Scheme {
  readonly summary: SchemeSummary;
  /** The number of states that `step` needs: the order of a backward formula, and 1 for a Runge–Kutta method. */
  readonly order: number;
  /** The next state while there are fewer than `order`. */
  start(past: Past, time: number): Promise<State>;
  step(past: Past, time: number): Promise<State>;
}

/** Where a scheme tells of what the user should know. */
export interface Reporter {
  notice(message: string): void;
  /** Throws, unless the run was asked to go on. */
  diverged(message: string): void;
}

export function divergedBy(time: number): string {
  return `The run diverged by t = ${Number(time.toPrecision(10))}`;
}

export function requireFinite(size: number, time: number): void {
  if (!Number.isFinite(size))
    throw new SolverError(
      `${divergedBy(time)}: its numbers are no longer finite. Check the sizes and units of the loads, or use the implicit scheme.`,
    );
}
