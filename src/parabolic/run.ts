import { InputError } from "../errors.js";
import { checkOptions } from "../run/check-options.js";
import { pacer, Stopwatch } from "../run/clock.js";
import { type Drivable, drive, type Driven } from "../run/driver.js";
import { Notices } from "../run/notices.js";
import type { RunOptions } from "../run/options.js";
import type { DeviceWork } from "../run/results.js";
import { examine } from "./cautions.js";
import { type Checked, checkProblem } from "./check.js";
import type { Stage } from "./schemes/scheme.js";
import { settingsFor, Solvers, type SolveWork } from "./solve/solvers.js";

/** As `simulate`'s, without checkpoints and files. `S` is what `onStep` receives. */
export type Options<S> = Omit<RunOptions<S>, "resume" | "open">;

/** What every run of a parabolic problem reports. */
export interface Outcome<S> extends Driven<S> {
  work: SolveWork & DeviceWork;
}

/** What is done with a problem: one path, or many. */
export interface Plan<P, S> extends Pick<Drivable<P, S>, "present"> {
  /**
   * The positions after the given one, or all from step 0.
   * @param stagesAfter The stages that have steps after that one. Each one's solvers are freed when the next is asked for.
   */
  march(stagesAfter: (step: number) => Iterable<Stage>, at?: P): AsyncIterable<P>;
  /** A position's time, and a size of its state, which ends the run unless it is finite. */
  measure(at: P): { time: number; size: number };
}

/** Checks a problem and the options, and drives a plan for it. Returns the last position too. */
export async function run<P extends { step: number }, S>(
  problem: unknown,
  options: Options<S>,
  planFor: (checked: Checked) => Plan<P, S>,
): Promise<[Outcome<S>, P]> {
  const stopwatch = new Stopwatch();
  checkOptions(options);
  if ((options as RunOptions<S>).resume) {
    throw new InputError("options.resume", "these problems have no checkpoints; give a step's u as `initial` instead");
  }
  const checked = checkProblem(problem);
  const { equation, spans, solver } = checked;
  const unknowns = equation.n + equation.m;
  const steps = spans.reduce((count, span) => count + span.steps, 0);
  const settings = settingsFor(solver, unknowns, options);
  const { method } = settings;
  const [plan, notices, pause] = [planFor(checked), new Notices(options.onNotice), pacer(options.signal)];
  const work: SolveWork = { setups: 0, solves: 0, iterations: 0, newtonIterations: 0 };

  const course: Drivable<P, S> = {
    unknowns,
    async *march(backends, reporter, at) {
      function* stagesAfter(step: number): Generator<Stage> {
        for (const span of spans.filter(({ steps, stepsBefore }) => step < stepsBefore + steps)) {
          const solvers = new Solvers(backends, settings, work, reporter);
          const stage = { equation, span, tau: span.tau, solvers, reporter, pause };
          if (!at && span.start === 0) examine(stage);
          yield stage;
          solvers.release();
        }
      }
      for await (const next of plan.march(stagesAfter, at)) {
        yield next;
        // Direct solves never read from a backend, which is where other runs pause.
        if (next.step < steps) await pause();
      }
    },
    reach: (at) => ({ ...plan.measure(at), steps }),
    present: (at, diverged) => plan.present(at, diverged),
  };
  const onHost = method === "direct" ? ({ backend: "cpu", precision: "f64", threads: 1 } as const) : {};
  const [result, last] = await drive(course, { options: { ...options, ...onHost }, stopwatch, notices });
  const adapter = method === "direct" ? "sparse LU, f64, 1 thread" : result.adapter;
  return [{ ...result, adapter, work: { ...work, ...result.work } }, last];
}
