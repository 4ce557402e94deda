import { hasWebAssembly } from "../../kernels/host.js";
import type { Settings } from "../case/check.js";
import { type Span, spansOf } from "../case/stages.js";
import { SolverError } from "../errors.js";
import { largestMagnitude } from "../linalg/arrays.js";
import { startStepsAfter } from "../schemes/bdf.js";
import { chooseScheme } from "../schemes/choose.js";
import { initialState } from "../schemes/initial.js";
import { type Reporter, requireFinite, type SchemeSummary } from "../schemes/scheme.js";
import { Setup } from "../schemes/setup.js";
import type { State, System } from "../schemes/system.js";
import { Workspace } from "../schemes/workspace.js";
import { openBackends } from "./backends.js";
import { pacer, secondsLeft, type Stopwatch } from "./clock.js";
import type { Notices } from "./notices.js";
import type { RunOptions } from "./options.js";
import type { StageSummary, Summary } from "./results.js";

const STEADY: SchemeSummary = { name: "steady", order: 0, iterations: null, omega: null };

export interface Run<S> {
  system: System;
  settings: Settings;
  options: RunOptions<S>;
  /** Running since the work on the problem began. */
  stopwatch: Stopwatch;
  notices: Notices;
  /** Sees every state, before the caller does. */
  watch?: (state: State, isLast: boolean) => void;
  /** Makes of a state what the caller gets to see. */
  present(state: State, index: number): S;
}

async function workspaceFor(setup: Setup, span: Pick<Span, "tau" | "steps">, reporter: Reporter): Promise<Workspace> {
  const workspace = await Workspace.create(setup, span);
  if (workspace.isTooFineForF32) {
    reporter.notice("f32 cannot hold enough of this solution, so every solve is refined in f64. That is slower.");
  }
  return workspace;
}

/** The states of a run, from the initial one on. Each stage starts its scheme afresh, and adds itself to `stages`. */
async function* march(
  setup: Setup,
  settings: Settings,
  reporter: Reporter,
  stages: StageSummary[],
): AsyncGenerator<State> {
  if (settings.time === "steady") {
    yield await initialState(await Workspace.create(setup, { tau: setup.flowMatrices.cellTime, steps: 0 }));
  }
  let history: State[] = [];
  for (const span of spansOf(settings.time)) {
    const { start, end, steps } = span;
    const workspace = await workspaceFor(setup, span, reporter);
    const startSteps = settings.scheme?.startSteps ?? startStepsAfter(span.growth);
    const scheme = await chooseScheme(workspace, { ...settings.scheme, startSteps }, reporter);
    stages.push({ end, steps, scheme: scheme.summary });
    history = [history.at(0) ?? (await initialState(workspace))];
    if (start === 0) yield history[0];

    for (let step = 1; step <= steps; step++) {
      const time = step === steps ? end : start + ((end - start) * step) / steps;
      const next = await (history.length < scheme.order ? scheme.start(history, time) : scheme.step(history, time));
      history = [next, ...history].slice(0, scheme.order);
      yield next;
    }
    workspace.release();
  }
}

/** Takes a system from its initial state to the end. It owns time, progress, cancellation and the backends. */
export async function drive<S>(run: Run<S>): Promise<Summary & { final: S }> {
  const { system, settings, options, stopwatch, notices } = run;
  const { signal, onStep, onProgress, allowDivergence } = options;
  const steps = spansOf(settings.time).reduce((count, span) => count + span.steps, 0);
  let diverged = false;
  const reporter: Reporter = {
    notice: notices.add,
    diverged(message) {
      if (!allowDivergence) throw new SolverError(message);
      if (!diverged) notices.add(message);
      diverged = true;
    },
  };

  if (!hasWebAssembly()) {
    notices.add(
      "WebAssembly SIMD is not available, so the CPU's work is much slower. A page's policy must allow 'wasm-unsafe-eval'.",
    );
  }
  const backends = await openBackends(options, system.unknowns, pacer(signal));
  try {
    const setup = await Setup.create(system, backends, settings.solver);
    const stages: StageSummary[] = [];
    const finishedAt: number[] = [];
    let setupSeconds: number | undefined;
    let last!: State;

    for await (const state of march(setup, settings, reporter, stages)) {
      last = state;
      setupSeconds ??= stopwatch.seconds;
      requireFinite(largestMagnitude(state.u) + largestMagnitude(state.p), state.time);
      const step = finishedAt.push(performance.now() / 1000) - 1;
      run.watch?.(state, step === steps);
      if (onStep) await stopwatch.excluding(() => onStep(run.present(state, step)));
      onProgress?.({ step, steps, time: state.time, secondsLeft: secondsLeft(finishedAt, steps) });
      if (step < steps) signal?.throwIfAborted();
    }

    const { elastic, flow } = setup.tallies;
    return {
      backend: backends.backend,
      adapter: backends.adapter,
      unknowns: system.unknowns,
      scheme: stages.at(-1)?.scheme ?? { ...STEADY },
      stages,
      time: last.time,
      seconds: { read: 0, setup: setupSeconds!, total: stopwatch.seconds },
      work: {
        elasticSolves: elastic.solves,
        elasticIterations: elastic.iterations,
        flowSolves: flow.solves,
        flowIterations: flow.iterations,
        ...backends.counters(),
      },
      notices: notices.all,
      diverged,
      final: run.present(last, steps),
    };
  } finally {
    backends.close();
  }
}
