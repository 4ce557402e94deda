import { SolverError } from "../../errors.js";
import { addScaled, combination, innerProduct } from "../../linalg/arrays.js";

const MOST_PASSES = 200;
const LEAST_DAMPING = 0.02;
/** A gap of this share of the displacement that has stopped shrinking is f64's rounding. */
const ROUNDING = 1e-11;

const normOf = (values: Float64Array): number => Math.sqrt(innerProduct(values, values));

/**
 * Picard's iteration: solve with the permeability frozen at some displacement, until that is the solution's. Where
 * the passes overshoot, as they do when compaction chokes the flow that caused it, Aitken's rule damps them.
 * @param u The first guess, which each pass replaces.
 * @param pass Solves, and returns the size of its change as a multiple of the error allowed.
 */
export async function picard(
  u: Float64Array,
  time: number,
  pass: (frozen: Float64Array) => Promise<number>,
): Promise<void> {
  const frozen = u.slice();
  let [damping, before] = [1, undefined as Float64Array | undefined];
  for (let count = 0; count < MOST_PASSES; count++) {
    const excess = await pass(frozen);
    const gap = combination([1, -1], [u, frozen]);
    const size = normOf(gap);
    if (size === 0) return;
    if (before) {
      // This pass answered `damping` of the last gap, and a geometric series of gaps is still to come.
      const rate = Math.max(size / normOf(before), 0.3);
      if (excess * rate <= damping * Math.max(1 - rate, 0.02)) return;
      if (rate > 0.9 && size <= ROUNDING * normOf(u)) return;
      const turn = combination([1, -1], [before, gap]);
      const aitken = (damping * innerProduct(before, turn)) / innerProduct(turn, turn);
      damping = aitken > 0 ? Math.min(Math.max(aitken, LEAST_DAMPING), 1) : 1;
    }
    addScaled(frozen, damping, gap);
    before = gap;
  }
  throw new SolverError(
    `The permeability does not settle at t = ${Number(time.toPrecision(10))}, after ${MOST_PASSES} Picard passes. ` +
      "Take shorter steps, raise the loads gradually, or use a gentler law.",
  );
}
