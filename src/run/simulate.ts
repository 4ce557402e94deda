import { checkCase } from "../case/check.js";
import type { Case } from "../case/types.js";
import { biotFields } from "../models/biot-fields.js";
import { biotModel } from "../models/biot.js";
import type { State, System } from "../schemes/system.js";
import { checkOptions } from "./check-options.js";
import { Stopwatch } from "./clock.js";
import { drive } from "./driver.js";
import { loadInputs } from "./inputs.js";
import { Notices } from "./notices.js";
import type { RunOptions } from "./options.js";
import { Probes } from "./probes.js";
import type { Result, Step } from "./results.js";

/**
 * Solves a case. `mesh.file` is a path in Node and a URL in a page.
 * Rejects with an `InputError`, a `SolverError`, a `DeviceError`, or the reason of `options.signal`.
 */
export async function simulate(input: Case, options: RunOptions<Step> = {}): Promise<Result> {
  checkOptions(options);
  const problem = checkCase(input);
  const reading = new Stopwatch();
  const notices = new Notices(options.onNotice);
  const inputs = await loadInputs(problem, notices.add);
  const { mesh } = inputs;
  const read = reading.seconds;

  const stopwatch = new Stopwatch();
  const model = biotModel(problem, inputs);
  const probes = new Probes(model, problem.probes);
  const system: System = { ...model.system, watchedShare: (solution) => probes.share(solution) };
  const present = (state: State, index: number): Step => ({
    index,
    time: state.time,
    mesh,
    probes: probes.read(state),
    fields: () => biotFields(model, state),
    sample: (point) => probes.sample(state, point),
  });

  const { final, ...summary } = await drive({ system, settings: problem, options, stopwatch, notices, present });
  return { ...summary, seconds: { ...summary.seconds, read }, probes: final.probes, final };
}
