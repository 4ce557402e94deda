import type { Case } from "../case/types.js";
import { PorogpuError } from "../errors.js";
import { checkOptions } from "../run/check-options.js";
import type { Fluids, Result, Step } from "../run/results.js";
import { applyRow, checkRows } from "./apply-row.js";
import { type Design, type Row, rowsOf } from "./design.js";
import { Runner, type RunnerOptions } from "./runner.js";

export interface SweepRun {
  /** The place in the design, from 0. */
  index: number;
  values: Row;
}

/** A run has its result, or the error that refused or ended it. */
export type Outcome = SweepRun &
  ({ result: Result<Fluids>; error?: undefined } | { result?: undefined; error: PorogpuError });

export interface SweepOptions extends RunnerOptions {
  /** As for `simulate`, with the run that the step belongs to. */
  onStep?: (step: Step<Fluids>, run: SweepRun) => unknown;
  /** Default: none are printed. Each result has its own. */
  onNotice?: (message: string, run: SweepRun) => void;
}

/**
 * Solves the case for each row of a design, in order, on one device. A run that fails does not stop the others.
 * Throws an `InputError` at the start if no row makes a valid case, and the reason of `options.signal`.
 */
export async function* sweep(base: Case, design: Design, options: SweepOptions = {}): AsyncGenerator<Outcome> {
  checkOptions(options as RunnerOptions);
  const { onStep, onNotice, ...shared } = options;
  const rows = rowsOf(design);
  checkRows(base, rows);
  const runner = new Runner(shared);
  try {
    await runner.device();
    for (const [index, values] of rows.entries()) {
      options.signal?.throwIfAborted();
      const run = { index, values };
      let outcome: Outcome;
      try {
        const result = await runner.run(applyRow(base, values), {
          onStep: onStep && ((step) => onStep(step, run)),
          onNotice: (message) => onNotice?.(message, run),
        });
        outcome = { ...run, result };
      } catch (error) {
        if (!(error instanceof PorogpuError)) throw error;
        outcome = { ...run, error };
      }
      yield outcome;
    }
  } finally {
    await runner.close();
  }
}
