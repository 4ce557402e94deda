import { combination, innerProduct } from "../../linalg/arrays.js";
import { divergedBy } from "../../schemes/scheme.js";
import { times } from "../matrices.js";
import type { Stage, State } from "../schemes/scheme.js";

/** The largest τμ at which each order damps u' = −μu, with all of that in f. */
const LIMITS = { 1: 2, 2: 2, 3: 2.52, 4: 2.79 };
/** Changes below this share of the state may be rounding. */
const SIGNIFICANT = 1e-10;

/**
 * f is explicit. Reports a step that is longer than the one before, in a direction in which f damps too fast for it.
 * @param states Newest first.
 * @param force f at the newest.
 */
export function watchStability(
  { equation: { M, A, f }, tau, reporter }: Stage,
  order: keyof typeof LIMITS,
  [{ time, u }, before, older]: readonly State[],
  force: Float64Array,
): void {
  if (!older) return;
  let [now, then, size] = [0, 0, 0];
  for (let i = 0; i < u.length; i++) {
    now = Math.max(now, Math.abs(u[i] - before.u[i]));
    then = Math.max(then, Math.abs(before.u[i] - older.u[i]));
    size = Math.max(size, Math.abs(u[i]));
  }
  if (now <= then || now <= SIGNIFICANT * size) return;
  const change = combination([1, -1], [u, before.u]);
  const damping = tau * (innerProduct(change, f(time, before.u)) - innerProduct(change, force));
  if (!(damping > 0)) return;
  const inertia = innerProduct(change, times(M, change));
  if (damping <= LIMITS[order] * inertia + tau * Math.max(0, innerProduct(change, times(A, change)))) return;
  reporter.diverged(
    `${divergedBy(time)}: f damps u at a rate of ${(damping / inertia / tau).toPrecision(2)}, too fast for these ` +
      'steps of "exponential", which takes f explicitly. Take shorter steps, move that part of f into A, or use "radau".',
  );
}
