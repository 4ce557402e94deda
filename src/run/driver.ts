import type { Settings } from "../case/check.js";
import { spansOf } from "../case/stages.js";
import { SolverError } from "../errors.js";
import { largestMagnitude } from "../linalg/arrays.js";
import { type Reporter, requireFinite, type SchemeSummary } from "../schemes/scheme.js";
import type { System } from "../schemes/system.js";
import { Checkpoints, type Notes } from "./checkpoint/checkpoints.js";
import { secondsLeft, type Stopwatch } from "./clock.js";
import { Engine } from "./engine.js";
import type { Position, Stepping } from "./march.js";
import type { Notices } from "./notices.js";
import type { RunOptions } from "./options.js";
import type { Resumable, Summary } from "./results.js";

const STEADY: SchemeSummary = { name: "steady", order: 0, iterations: null, omega: null };

export interface Run<S> {
  system: System;
  settings: Settings;
  options: RunOptions<S & Resumable>;
  /** Running since the work on the problem began. */
  stopwatch: Stopwatch;
  notices: Notices;
  /** Sees every position before the caller does, with the notes that it returned for the one before. */
  watch?: (at: Position, notes: Notes, isLast: boolean) => Notes;
  /** Makes of a position what the caller gets to see. */
  present: (at: Position) => S;
  stepping?: Stepping;
  /** Takes the place of every step's own. */
  checkpoint?: Resumable["checkpoint"];
}

/** Takes a system from its initial state, or a checkpoint, to the end. It owns progress and cancellation. */
export async function drive<S>(run: Run<S>): Promise<Summary & { final: S & Resumable }> {
  const { system, settings, options, stopwatch, notices, stepping } = run;
  const { signal, onStep, onProgress, allowDivergence, resume } = options;
  const ownSteps = spansOf(settings.time).reduce((count, span) => count + span.steps, 0);
  const checkpoints = new Checkpoints(system, settings);
  const resumed = resume && checkpoints.open(resume);
  let { notes = {}, diverged = false } = resumed ?? {};
  const reporter: Reporter = {
    notice: notices.add,
    diverged(message) {
      if (!allowDivergence) throw new SolverError(message);
      if (!diverged) notices.add(message);
      diverged = true;
    },
  };
  resumed?.warnings.forEach(notices.add);
  if (resumed?.at.step === ownSteps) notices.add("The checkpoint is of the last step, so nothing is left to solve.");
  if (diverged) reporter.diverged("The run had diverged before this checkpoint was made.");

  const engine = new Engine(system, settings, options, reporter, signal);
  const finishedAt: number[] = [];
  const present = (at: Position): S & Resumable => {
    const saved = { at, notes, diverged, warnings: notices.all.filter((notice) => notice.startsWith("Warning")) };
    return { ...run.present(at), checkpoint: run.checkpoint ?? (() => checkpoints.make(saved)) };
  };
  let last!: Position;
  let setup: number | undefined;
  const reach = async (at: Position): Promise<void> => {
    const { step, history } = (last = at);
    const [{ time, u, p }] = history;
    const steps = stepping?.stepsExpected(at) ?? ownSteps;
    setup ??= stopwatch.seconds;
    requireFinite(largestMagnitude(u) + largestMagnitude(p), time);
    finishedAt.push(performance.now() / 1000);
    notes = run.watch?.(at, notes, step === steps) ?? notes;
    if (onStep) await stopwatch.excluding(() => onStep(present(at)));
    onProgress?.({ step, steps, time, secondsLeft: secondsLeft(finishedAt, steps - step) });
    if (step < steps) signal?.throwIfAborted();
  };
  if (resumed) await reach(resumed.at);
  for await (const at of engine.positions(resumed?.at, stepping)) await reach(at);

  const { backend, adapter, work } = engine.report;
  return {
    backend,
    adapter,
    unknowns: system.unknowns,
    scheme: last.stages.at(-1)?.scheme ?? { ...STEADY },
    stages: [...last.stages],
    time: last.history[0].time,
    seconds: { read: 0, setup: setup!, total: stopwatch.seconds },
    work,
    notices: notices.all,
    diverged,
    final: present(last),
  };
}
