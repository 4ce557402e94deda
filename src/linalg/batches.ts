import type { Backend, Scalars } from "../../kernels/backend.js";
import { SolverError } from "../errors.js";
import type { Tally } from "./solver.js";

/** The scalars that every Krylov method keeps first. `running` gates its kernels; `error2` must fall to `target2`. */
export const STATUS = ["running", "iterations", "error2", "target2"] as const;
type Status = (typeof STATUS)[number];

export interface IterationLimits {
  /** Names the system in errors. */
  label: string;
  maximumIterations: number;
  /** Set where an iteration waits for an inner solver anyway, so that batches would gain nothing. */
  nested?: boolean;
  tally?: Tally;
}

/** Runs a Krylov method whose convergence test is on the device, looking at the outcome about once per solve. */
export class Batches<Name extends string> {
  /** The iteration counts of the latest solves. */
  private readonly recent = [16];

  constructor(
    private readonly backend: Backend,
    private readonly scalars: Scalars<Status | Name>,
    private readonly limits: IterationLimits,
  ) {}

  /** Repeats `iterate` until the device reports that it has stopped, and returns the scalars. */
  async run(iterate: () => void | Promise<void>): Promise<Record<Status | Name, number>> {
    const { backend, scalars, recent } = this;
    const { label, maximumIterations, nested, tally = { solves: 0, iterations: 0 } } = this.limits;
    // A skipped iteration costs only its launches, and a read stalls the queue, so a batch errs on the long side.
    const batched = backend.queued && !nested;
    let size = batched ? Math.ceil(1.1 * Math.max(...recent)) + 1 : 0;
    for (;;) {
      if (batched) backend.skipUnless(scalars);
      for (let k = 0; k < size; k++) await iterate();
      backend.skipUnless(undefined);

      const status = await backend.readScalars(scalars);
      const { running, iterations, error2, target2 } = status;
      if (!Object.values<number>(status).every(Number.isFinite)) {
        throw new SolverError(`The ${label} solver met a number that is not finite.`);
      }
      if (running === 0) {
        if (recent.push(iterations) > 2) recent.shift();
        tally.solves++;
        tally.iterations += iterations;
        return status;
      }
      if (iterations >= maximumIterations) {
        const factor = Math.sqrt(error2 / target2).toPrecision(2);
        throw new SolverError(
          `The ${label} solver did not converge: after ${iterations} iterations its error is ${factor} times too ` +
            `large. The system may be singular, or too ill-conditioned for its preconditioner.`,
        );
      }
      size = batched ? Math.max(8, iterations) : 1;
    }
  }
}
