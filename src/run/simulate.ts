import { checkCase } from "../case/check.js";
import type { Case } from "../case/types.js";
import { type BiotModel, biotModel } from "../models/biot.js";
import { cautionsOn } from "../models/cautions.js";
import { BiotSteps, type Shown } from "./biot-steps.js";
import { checkOptions } from "./check-options.js";
import { Stopwatch } from "./clock.js";
import { drive, type Run } from "./driver.js";
import { Files } from "./files.js";
import { type Inputs, loadInputs } from "./inputs.js";
import { Notices } from "./notices.js";
import type { RunOptions } from "./options.js";
import type { Fluids, Result, Step } from "./results.js";

/** Who is waiting for a run. */
export type Caller = Pick<Run<Shown>, "options" | "stopwatch" | "notices">;
export type Solved = Omit<Result<Fluids>, "probes">;

type BiotRun = Required<Pick<Run<Shown>, "system" | "settings" | "watch" | "present">>;

/**
 * What the driver needs for one run of a model. Adaptive runs take it from here, so that they reach all that a plain one
 * does: else the bundler cuts that into more chunks, which weigh more.
 */
export function biotRun(model: BiotModel, problem: Case, notices: Notices): BiotRun {
  cautionsOn(model, problem).forEach(notices.add);
  const steps = new BiotSteps(model, problem, notices.add);
  return {
    system: steps.system,
    settings: problem,
    watch: (at, notes, isLast) => steps.watch(at, notes, isLast),
    present: (at) => steps.present(at),
  };
}

async function solveOnce(problem: Case, inputs: Inputs, caller: Caller): Promise<Solved> {
  const model = biotModel(problem, inputs);
  return {
    ...(await drive({ ...biotRun(model, problem, caller.notices), ...caller })),
    formulation: model.formulation,
  };
}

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
  const rounds = problem.adapt && new (await import("./adaptive/rounds.js")).Rounds(problem, options);
  const reading = new Stopwatch();
  const notices = new Notices(options.onNotice);
  const inputs = await loadInputs(problem, new Files({ onNotice: notices.add, open: options.open }));
  const read = reading.seconds;

  const caller = { options, notices, stopwatch: new Stopwatch() };
  const { final, ...summary } = await (rounds ? rounds.solve(inputs, caller) : solveOnce(problem, inputs, caller));
  return { ...summary, seconds: { ...summary.seconds, read }, probes: final.probes, final };
}
