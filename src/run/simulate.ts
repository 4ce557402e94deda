import { checkCase } from "../case/check.js";
import type { Case } from "../case/types.js";
import { type BiotModel, biotModel } from "../models/biot.js";
import { cautionsOn } from "../models/cautions.js";
import type { State } from "../schemes/system.js";
import { BiotSteps, type Shown } from "./biot-steps.js";
import { checkOptions } from "./check-options.js";
import { Stopwatch } from "./clock.js";
import { runSystem, type Run } from "./system-run.js";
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

/** For code that needs what lies under a run's steps. A case with `adapt` or a `discretization` calls neither. */
export interface Observer {
  /** Before the first state, with the checked case. */
  onModel?: (model: BiotModel, inputs: Inputs, problem: Case) => void;
  /** The unknowns as the system has them, before `onStep` gets that step. They must not be changed. */
  onState?: (state: State, step: number) => void;
}

async function solveOnce(problem: Case, inputs: Inputs, caller: Caller, observer: Observer): Promise<Solved> {
  if (problem.discretization)
    return (await import("../discretizations/solve.js")).solveDiscretized(problem, inputs, caller);
  const model = biotModel(problem, inputs);
  const run = biotRun(model, problem, caller.notices);
  observer.onModel?.(model, inputs, problem);
  const watch: BiotRun["watch"] = (at, notes, isLast) => {
    observer.onState?.(at.history[0], at.step);
    return run.watch(at, notes, isLast);
  };
  return { ...(await runSystem({ ...run, watch, ...caller })), formulation: model.formulation };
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
  return solve(problem, options, ({ add }) => loadInputs(problem, new Files({ onNotice: add, open: options.open })));
}

/** Solves a checked case. */
export async function solve(
  problem: Case,
  options: RunOptions<Step<Fluids>>,
  load: (notices: Notices) => Promise<Inputs>,
  observer: Observer = {},
): Promise<Result<Fluids>> {
  const rounds =
    problem.adapt && !problem.discretization && new (await import("./adaptive/rounds.js")).Rounds(problem, options);
  const reading = new Stopwatch();
  const notices = new Notices(options.onNotice);
  const inputs = await load(notices);
  const read = reading.seconds;

  const caller = { options, notices, stopwatch: new Stopwatch() };
  const { final, ...summary } = await (rounds
    ? rounds.solve(inputs, caller)
    : solveOnce(problem, inputs, caller, observer));
  return { ...summary, seconds: { ...summary.seconds, read }, probes: final.probes, final };
}
