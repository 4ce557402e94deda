import type { Settings } from "../case/check.js";
import { spansOf } from "../case/stages.js";
import { SolverError } from "../errors.js";
import { largestMagnitude } from "../linalg/arrays.js";
import { chooseScheme } from "../schemes/choose.js";
import { initialState } from "../schemes/initial.js";
import { type Reporter, requireFinite } from "../schemes/scheme.js";
import type { State, System } from "../schemes/system.js";
import { DEFAULT_TOLERANCE, Workspace } from "../schemes/workspace.js";
import { openBackends } from "./backends.js";
import { pacer, secondsLeft, type Stopwatch } from "./clock.js";
import type { Notices } from "./notices.js";
import type { RunOptions } from "./options.js";
import type { Summary } from "./results.js";

/** In a run this short, a correction is most of the answer, and no later step mends its error. */
const FEW_STEPS = 5;

export interface Run<S> {
  system: System;
  settings: Settings;
  options: RunOptions<S>;
  /** Running since the work on the problem began. */
  stopwatch: Stopwatch;
  notices: Notices;
  /** Makes of a state what the caller gets to see. */
  present(state: State, index: number): S;
}

/** Takes a system from its initial state to the end. It owns time, progress, cancellation and the backends. */
export async function drive<S>(run: Run<S>): Promise<Summary & { final: S }> {
  const { system, settings, options, stopwatch, notices } = run;
  const { signal, onStep, onProgress, allowDivergence } = options;
  const [{ end, steps }] = spansOf(settings.time);
  let diverged = false;
  const reporter: Reporter = {
    notice: notices.add,
    diverged(message) {
      if (!allowDivergence) throw new SolverError(message);
      if (!diverged) reporter.notice(message);
      diverged = true;
    },
  };

  const backends = await openBackends(options, system.unknowns, pacer(signal));
  try {
    const tolerance = settings.solver?.tolerance ?? (steps <= FEW_STEPS ? DEFAULT_TOLERANCE / 3 : DEFAULT_TOLERANCE);
    const workspace = await Workspace.create(system, backends, { ...settings.solver, tolerance }, end / steps);
    if (workspace.isTooFineForF32) {
      reporter.notice(
        "The solution varies too little from node to node for f32, so every solve is refined in f64. That is slower.",
      );
    }
    const scheme = await chooseScheme(workspace, settings.scheme ?? {}, end / steps, reporter);
    let history = [await initialState(workspace)];
    const setup = stopwatch.seconds;
    const finishedAt: number[] = [];

    for (let step = 0; ; step++) {
      const [state] = history;
      requireFinite(largestMagnitude(state.u) + largestMagnitude(state.p), state.time);
      finishedAt.push(performance.now() / 1000);
      if (onStep) await stopwatch.excluding(() => onStep(run.present(state, step)));
      onProgress?.({ step, steps, time: state.time, secondsLeft: secondsLeft(finishedAt, steps) });
      if (step === steps) break;
      signal?.throwIfAborted();

      const time = step + 1 === steps ? end : (end * (step + 1)) / steps;
      const next = await (history.length < scheme.order ? scheme.start(history, time) : scheme.step(history, time));
      history = [next, ...history].slice(0, scheme.order);
    }

    const { elastic, flow } = workspace.tallies;
    return {
      backend: backends.backend,
      adapter: backends.adapter,
      unknowns: system.unknowns,
      scheme: scheme.summary,
      time: end,
      seconds: { read: 0, setup, total: stopwatch.seconds },
      work: {
        elasticSolves: elastic.solves,
        elasticIterations: elastic.iterations,
        flowSolves: flow.solves,
        flowIterations: flow.iterations,
        ...backends.counters(),
      },
      notices: notices.all,
      diverged,
      final: run.present(history[0], steps),
    };
  } finally {
    backends.close();
  }
}
