/** What a timed solution may differ by from the exact answer to its discrete problem. */
export const ALLOWED_ERROR = 1e-4;

/** The `solver.tolerance` of runs that stand in for that answer. */
export const TIGHT_TOLERANCE = 1e-7;

export const withSolver = (problem, settings) => ({ ...problem, solver: { ...problem.solver, ...settings } });

/** The largest difference at a probe, relative to the largest expected value of its field. */
export function probeError(probes, expected) {
  const errorIn = (field) => {
    const values = (samples) => Object.keys(expected).flatMap((name) => samples[name]?.[field] ?? NaN);
    const [actual, wanted] = [values(probes), values(expected)];
    const difference = Math.max(...wanted.map((value, i) => Math.abs(actual[i] - value)));
    return difference === 0 ? 0 : difference / Math.max(...wanted.map(Math.abs));
  };
  return Math.max(errorIn("displacement"), errorIn("pressure"));
}

/** Throws unless the error is a number within the limit. A NaN comes back from a page as null. */
export function requireWithin(error, limit, what = "the error") {
  if (typeof error === "number" && error <= limit) return;
  throw new Error(`wrong answer: ${what} is ${(error ?? NaN).toExponential(1)}, above ${limit.toExponential(1)}`);
}

/** A run's result with its `error`, if that is small enough. */
export function checked(result, expected, limit = ALLOWED_ERROR) {
  // DOLFINx may count a few unknowns more on a mesh whose surface touches itself.
  if (expected.unknowns !== undefined && !(Math.abs(result.unknowns / expected.unknowns - 1) < 1e-4)) {
    throw new Error(`wrong answer: ${result.unknowns} unknowns, not ${expected.unknowns}`);
  }
  const error = probeError(result.probes, expected.probes);
  requireWithin(error, limit);
  return { ...result, error };
}
