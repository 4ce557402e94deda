import { timeOfStep } from "../case/stages.js";
import type { Checked } from "./check.js";
import { chooseScheme } from "./schemes/choose.js";
import { advance, initialState, type SchemeSummary, type Stage, type State } from "./schemes/scheme.js";

/** Steps of one size, and the scheme that took them. */
export interface StageSummary {
  end: number;
  steps: number;
  scheme: SchemeSummary;
}

/** How far a run has come, and all that it needs to go on. Nothing changes it later. */
export interface Position {
  step: number;
  /** The latest states of this stage, newest first. */
  history: readonly State[];
  /** Those begun so far. */
  stages: readonly StageSummary[];
}

/** The positions of a run, from the initial one or after a given one. Each stage starts its scheme afresh. */
export async function* march(
  { equation, scheme: settings }: Checked,
  stagesAfter: (step: number) => Iterable<Stage>,
  at?: Position,
): AsyncGenerator<Position> {
  for (const stage of stagesAfter(at?.step ?? 0)) {
    const { end, steps, stepsBefore } = stage.span;
    const scheme = await chooseScheme(stage, settings);
    const earlier = at?.stages.filter((other) => other.end < end) ?? [];
    const stages = [...earlier, { end, steps, scheme: scheme.summary }];
    if (!at) yield (at = { step: 0, history: [initialState(equation)], stages });
    let history = at.step === stepsBefore ? at.history.slice(0, 1) : at.history;
    for (let step: number = at.step + 1; step <= stepsBefore + steps; step++) {
      history = await advance(scheme, history, timeOfStep([stage.span], step));
      yield (at = { step, history, stages });
    }
  }
}
