import { SolverError } from "../../errors.js";
import { combination, largestMagnitude } from "../../linalg/arrays.js";

/** Equations F(x) = 0, with a Jacobian that may be from elsewhere. */
export interface Nonlinear {
  /** −J⁻¹F(x), with the latest Jacobian; undefined where F is not finite. */
  correction(x: Float64Array): Float64Array | Promise<Float64Array> | undefined;
  /** Takes the Jacobian at x. */
  linearise(x: Float64Array): Promise<void>;
  /** The error that the latest residual would mean if f did not resist a change. `next` is its correction. */
  unresisted(next: Float64Array): number;
  /** The first so many entries of x are the change of a state of this size. Only they are judged. */
  judged: number;
  size: number;
  /** The share of the state below which corrections have proved to be rounding. It is kept from step to step. */
  noise: { share: number };
}

const MOST_ITERATIONS = 60;
/** An old Jacobian is kept while each correction is at most this share of the one before. */
const CONTRACTION = 0.1;
const SHORTEST_STEP = 1e-4;
/** Corrections below this share of the state are lost when they are added to it. */
const ROUNDING = 4 * Number.EPSILON;
/** Those below this share that a new Jacobian cannot shrink are the rounding of an ill-conditioned residual. */
const NOISE = 1e-10;
/** A result that is within the tolerance only because f resists by more than this factor needs a Jacobian of its own. */
const TRUSTED_STIFFNESS = 100;

/**
 * Newton's method, simplified while that converges fast, and damped by Deuflhard's natural monotonicity test, which
 * needs no scaling of the equations. Throws a `SolverError` whose message is only the cause.
 * @param isFresh Whether the Jacobian was taken at this x.
 */
export async function newton(
  equations: Nonlinear,
  x: Float64Array,
  tolerance: number,
  isFresh: boolean,
): Promise<Float64Array> {
  const norm = (values?: Float64Array): number => {
    let largest = values ? 0 : NaN;
    for (let i = 0; values && i < equations.judged; i++) largest = Math.max(largest, Math.abs(values[i]));
    return largest;
  };
  let step = await equations.correction(x);
  for (
    let iteration = 0, damping = 1, isChecking = false, hasCrossed = false;
    iteration < MOST_ITERATIONS;
    iteration++
  ) {
    const length = norm(step);
    if (!step || !Number.isFinite(largestMagnitude(step))) throw new SolverError("f or the constraint is not finite");
    const trial = combination([1, damping], [x, step]);
    const [change, next] = [norm(trial), await equations.correction(trial)];
    const [left, size] = [norm(next), equations.size + change];
    const rate = left / length;
    const { noise } = equations;
    if (isFresh && rate > CONTRACTION && length <= NOISE * size && left <= NOISE * size)
      noise.share = Math.max(noise.share, (2 * Math.max(left, length)) / size);
    // A Jacobian from elsewhere may be far too large, so that small corrections prove nothing unless they shrink.
    const [allowed, floor] = [tolerance * change + ROUNDING * size, noise.share * size];
    if ((rate < 0.5 && left <= allowed) || left <= floor) {
      x = combination([1, 1], [trial, next!]);
      // Nor need they shrink in every entry: where f has ceased to be stiff, as when a contact opens, they stay tiny.
      const doubt = TRUSTED_STIFFNESS * (allowed + floor);
      if ((isChecking && length <= doubt) || !(equations.unresisted(next!) > doubt)) return x;
      await equations.linearise(x);
      [step, damping, isFresh, isChecking] = [await equations.correction(x), 1, true, true];
      continue;
    }
    isChecking &&= length <= TRUSTED_STIFFNESS * (allowed + floor);

    const isBetter = rate < 1 - damping / 4;
    if (!isBetter && isFresh) {
      if ((damping /= 2) >= SHORTEST_STEP) continue;
      if (hasCrossed || !next) throw new SolverError("no step along its direction comes nearer a solution");
      // x may lie on a kink of f, with the slope of the wrong side.
      await equations.linearise(trial);
      [step, damping, hasCrossed] = [await equations.correction(x), 1, true];
      continue;
    }
    if (isBetter) [x, step] = [trial, next];
    isFresh = !(rate <= CONTRACTION && damping === 1);
    damping = Math.min(1, 4 * damping);
    if (!isFresh) continue;
    await equations.linearise(x);
    step = await equations.correction(x);
  }
  throw new SolverError(`it has not converged after ${MOST_ITERATIONS} iterations`);
}
