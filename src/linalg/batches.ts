import type { Backend, Scalars } from "../../kernels/backend.js";
import type { Expr } from "../../kernels/expr.js";
import { SolverError } from "../errors.js";
import { IterationForecast } from "./forecast.js";
import { type Accuracy, ILL_CONDITIONED, type Tally } from "./solver.js";

/** The scalars that every Krylov method keeps first. `running` gates its kernels; `error2` must fall to `target2`. */
export const STATUS = ["running", "iterations", "error2", "firstError2", "target2"] as const;
type Status = (typeof STATUS)[number];

/** An `Accuracy` as constants of a kernel. */
export const BOUNDS = ["relative2", "absolute2", "loosest2", "negligible"] as const;
type Bound = (typeof BOUNDS)[number];

export function boundsFor(
  { precision }: Backend,
  { relative, absolute, loosest = 1 }: Accuracy,
): Record<Bound, number> {
  // Right-hand sides are scaled to order one, so the ends of the precision's range mean "anything" and "nothing".
  const huge = precision === "f32" ? 1e30 : 1e280;
  return {
    relative2: relative ** 2,
    absolute2: Math.min(absolute ** 2, huge),
    loosest2: loosest ** 2,
    negligible: 1 / huge,
  };
}

/** `allowedError` on the device, for an error and a solution of these squared norms. */
export function verdict(
  error2: Expr,
  norm2: Expr,
  bounds: Record<Bound, Expr>,
): Record<"running" | "error2" | "target2", Expr> {
  const absolute2 = bounds.absolute2.min(norm2.times(bounds.loosest2));
  const target2 = bounds.relative2.times(norm2).max(absolute2).max(bounds.negligible);
  return { running: error2.minus(target2).ifPositive(1, 0), error2, target2 };
}

export interface IterationLimits {
  /** Names the system in errors. */
  label: string;
  maximumIterations: number;
  /** Set where an iteration waits for an inner solver anyway, so that batches would gain nothing. */
  nested?: boolean;
  tally?: Tally;
}

/** A solve has stagnated once this share of its iterations has brought no smaller error. On slivers, half of it is usual. */
const PATIENCE = 0.4;

/** A generous guess at what an unfinished solve still needs, from its rate so far. */
function iterationsLeft({ iterations, error2, firstError2, target2 }: Record<Status, number>): number {
  const perIteration = iterations > 0 ? Math.log(firstError2 / error2) / iterations : 0.7;
  const left = perIteration > 0 ? Math.log(error2 / target2) / perIteration : Infinity;
  return Math.min(Math.ceil(1.2 * left) + 1, Math.max(32, 2 * iterations));
}

/** Runs a Krylov method whose convergence test is on the device, looking at the outcome about once per solve. */
export class Batches<Name extends string> {
  private readonly forecast = new IterationForecast();

  constructor(
    private readonly backend: Backend,
    private readonly scalars: Scalars<Status | Name>,
    private readonly limits: IterationLimits,
  ) {}

  /** Repeats `iterate` until the device reports that it has stopped, and returns the scalars. */
  async run(iterate: () => void | Promise<void>): Promise<Record<Status | Name, number>> {
    const { backend, scalars, forecast } = this;
    const { label, maximumIterations, nested, tally = { solves: 0, iterations: 0 } } = this.limits;
    // A skipped iteration costs only its launches, and a read stalls the queue, so a batch errs on the long side.
    const batched = backend.queued && !nested;
    let size = batched ? Math.ceil(1.1 * forecast.next) : 0;
    for (let best = { error2: Infinity, iterations: 0 }; ;) {
      if (batched) backend.skipUnless(scalars);
      try {
        for (let k = 0; k < size; k++) await iterate();
      } finally {
        backend.skipUnless(undefined);
      }

      const status = await backend.readScalars(scalars);
      const { running, iterations, error2, target2 } = status;
      if (!Object.values<number>(status).every(Number.isFinite)) {
        throw new SolverError(
          `The ${label} solver met a number that is not finite. Look for a material value or a load that is far out of scale.`,
        );
      }
      if (running === 0) {
        forecast.record(iterations);
        tally.solves++;
        tally.iterations += iterations;
        return status;
      }
      if (error2 < best.error2) best = { error2, iterations };
      const stagnates = iterations - best.iterations > Math.max(PATIENCE * maximumIterations, 100);
      if (stagnates || iterations >= maximumIterations) {
        const factor = Math.sqrt(error2 / target2).toPrecision(2);
        throw new SolverError(
          `The ${label} solver ${stagnates ? "stagnates" : "did not converge"}: after ${iterations} iterations its ` +
            `error is ${factor} times too large. ${ILL_CONDITIONED}`,
        );
      }
      size = batched ? Math.min(iterationsLeft(status), maximumIterations - iterations) : 1;
    }
  }
}
