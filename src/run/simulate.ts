import { checkCase } from "../case/check.js";
import type { Case } from "../case/types.js";
import { biotModel } from "../models/biot.js";
import { cautionsOn } from "../models/cautions.js";
import { BiotSteps } from "./biot-steps.js";
import { checkOptions } from "./check-options.js";
import { Stopwatch } from "./clock.js";
import { drive } from "./driver.js";
import { Files } from "./files.js";
import { loadInputs } from "./inputs.js";
import { Notices } from "./notices.js";
import type { RunOptions } from "./options.js";
import type { Fluids, Result, Step } from "./results.js";

/** Solves a case with `networks`, whose results go by their names. */
export function simulate(
  input: Case & { networks: string[] },
  options?: RunOptions<Step<"networks">>,
): Promise<Result<"networks">>;
/**
 * Solves a case. `mesh.file` is a path in Node and a URL in a page.
 * Rejects with an `InputError`, a `SolverError`, a `DeviceError`, or the reason of `options.signal`.
 */
export function simulate(input: Case, options?: RunOptions<Step>): Promise<Result>;
export async function simulate(
  input: Case,
  given: RunOptions<Step> | RunOptions<Step<"networks">> = {},
): Promise<Result<Fluids>> {
  // The case decides which kind of step the caller gets.
  const options = given as RunOptions<Step<Fluids>>;
  checkOptions(options);
  const problem = checkCase(input);
  const reading = new Stopwatch();
  const notices = new Notices(options.onNotice);
  const inputs = await loadInputs(problem, new Files({ onNotice: notices.add, open: options.open }));
  const read = reading.seconds;

  const stopwatch = new Stopwatch();
  const model = biotModel(problem, inputs);
  cautionsOn(model, problem).forEach(notices.add);
  const steps = new BiotSteps(model, problem, notices.add);
  const { final, ...summary } = await drive({
    system: steps.system,
    settings: problem,
    options,
    stopwatch,
    notices,
    watch: (at, notes, isLast) => steps.watch(at, notes, isLast),
    present: (at) => steps.present(at),
  });
  return { ...summary, seconds: { ...summary.seconds, read }, probes: final.probes, final };
}
