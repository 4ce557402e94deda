import { combination, innerProduct, noise } from "../../linalg/arrays.js";
import { times } from "../matrices.js";
import type { Stage } from "../schemes/scheme.js";
import type { LinearSolver } from "../solve/system.js";
import { unlessSingular } from "./mass.js";

/** B⁻g: the x with B x = g for which (A + shift · M) x has no effect on the constraint's kernel. */
export interface Lift {
  /** In 1/time. */
  shift: number;
  of(g: Float64Array): Promise<Float64Array>;
}

const POWER_STEPS = 8;
/** shift/|shift + λ|, for the eigenvalue λ of L nearest to −shift: below the first, none is near 0, and below the second, none is near −shift. */
const [WITHOUT_SLOW_MODES, WELL_SEPARATED] = [0.75, 2];
const MOST_TRIES = 12;

/** About the norm of (L + shift)⁻¹. */
async function amplification({ equation: { n, M } }: Stage, solver: LinearSolver): Promise<number> {
  let [x, length] = [noise(n), 1];
  for (let k = 0; k < POWER_STEPS && length > 0; k++) {
    x = (await solver.solve(times(M, combination([1 / length], [x])), undefined, 1e-4)).u;
    length = Math.sqrt(innerProduct(x, times(M, x)));
  }
  return length;
}

/**
 * Without a given shift, it takes none if that is safe. If A is singular on the kernel, or nearly so on the run's time
 * scale, B⁻g would be huge, and the scheme's error with it.
 */
export async function liftFor(stage: Stage, given?: number): Promise<Lift> {
  const { equation, solvers, span } = stage;
  const { n, M, A, B } = equation;
  const prepare = (shift: number): Promise<LinearSolver> =>
    solvers.prepare({ K: A, B, stages: { M, D: [[shift]], W: [[1]] }, label: "constraint's stationary" });
  const liftBy = (shift: number, solver: LinearSolver): Lift => ({
    shift,
    of: async (g) =>
      g.some((value) => value !== 0) ? (await solver.solve(new Float64Array(n), g)).u : new Float64Array(n),
  });
  if (given !== undefined) return liftBy(given, await prepare(given));

  let shift = 1 / span.end;
  for (let tries = 0; tries < MOST_TRIES; tries++, shift *= 4) {
    const solver = await unlessSingular(prepare(shift));
    const nearness = shift * ((solver && (await unlessSingular(amplification(stage, solver)))) ?? Infinity);
    const unshifted = tries === 0 && nearness < WITHOUT_SLOW_MODES ? await unlessSingular(prepare(0)) : undefined;
    if (!unshifted && nearness < WELL_SEPARATED) return liftBy(shift, solver!);
    solver?.release();
    if (unshifted) return liftBy(0, unshifted);
  }
  return liftBy(shift, await prepare(shift));
}
