import { InputError } from "../errors.js";
import { combination, largestMagnitude } from "../linalg/arrays.js";
import { march, type Position, type StageSummary } from "./march.js";
import type { ParabolicProblem } from "./problem.js";
import { type Options, type Outcome, run } from "./run.js";
import type { SchemeSummary } from "./schemes/scheme.js";

/** The solution at one time. It stays valid after the run. */
export interface ParabolicStep {
  /** 0 for the initial state. */
  index: number;
  time: number;
  u: Float64Array;
  /** λ at this time, or its mean over the step for `midpoint` and `galerkin`. NaN where u was given, as at index 0. */
  multiplier: Float64Array;
  /** u at a time within the step that ends here: the scheme's own polynomial, or else a straight line. */
  at(time: number): Float64Array;
}

export interface ParabolicResult extends Outcome<ParabolicStep> {
  /** That of the last stage. */
  scheme: SchemeSummary;
  stages: StageSummary[];
}

export type EvolveOptions = Options<ParabolicStep>;

/** Its arrays are copies, because the scheme still needs the originals. */
function present({ step: index, histories: [[state, before = state]] }: Position): ParabolicStep {
  const { time, u, multiplier, isGiven, within } = state;
  const length = time - before.time;
  return {
    index,
    time,
    u: u.slice(),
    multiplier: isGiven ? multiplier.map(() => NaN) : multiplier.slice(),
    at(t) {
      const share = t === time ? 1 : (t - before.time) / length;
      if (!(Math.abs(share - 0.5) <= 0.5 + 1e-9))
        throw new InputError("time", `${t} is outside step ${index}, which goes from ${before.time} to ${time}`);
      return within?.(share) ?? combination([share, 1 - share], [u, before.u]);
    },
  };
}

/**
 * Solves M u' + A u + Bᵀλ = f(t, u), B u = g(t).
 * Rejects with an `InputError`, a `SolverError`, a `DeviceError`, or the reason of `options.signal`.
 */
export async function evolve(problem: ParabolicProblem, options: EvolveOptions = {}): Promise<ParabolicResult> {
  const [result, { stages }] = await run<Position, ParabolicStep>(problem, options, (checked) => ({
    march: (stagesAfter, at) => march(checked, stagesAfter, at),
    measure: ({ histories: [[{ time, u }]] }) => ({ time, size: largestMagnitude(u) }),
    present,
  }));
  return { ...result, scheme: stages.at(-1)!.scheme, stages: [...stages] };
}
