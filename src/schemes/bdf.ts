import { bdfStep, derivativeAt, diffusionWeight, type Lag } from "./bdf-step.js";
import { givenState } from "./initial.js";
import { holdsOrigin, type Scheme, type SchemeSummary } from "./scheme.js";
import { type Method, Stage } from "./stage.js";
import { doublingStart, eulerStart } from "./starts.js";
import type { State } from "./system.js";
import type { Workspace } from "./workspace.js";

export interface StartSettings {
  /** The implicit Euler steps into which order 2 cuts its first step. */
  startSteps?: number;
  /** Whether the first pressures of the run are the user's own. */
  start?: "computed" | "given";
}

export interface BdfOptions extends StartSettings {
  summary: SchemeSummary;
  /** Solves each step's system. */
  method: Method;
  lag?: Lag;
}

/** A backward differentiation formula, whose steps the given method solves. */
export async function bdf(workspace: Workspace, options: BdfOptions): Promise<Scheme> {
  const { summary, method, startSteps = 1, start, lag } = options;
  const { order } = summary;
  const stage = await Stage.create(workspace, diffusionWeight(order, workspace.tau), method);
  stage.setting.budget.allowForOrder(order);
  let doubling: AsyncGenerator<State, void> | undefined;
  return {
    summary,
    order,
    async start({ history }, time) {
      const origin = history.at(-1)!;
      if (start === "given" && origin.time === 0) return givenState(workspace, history[0], time);
      if (order === 2) return eulerStart(workspace, origin, time, startSteps);
      doubling ??= doublingStart(workspace, origin, order);
      // A resumed run makes the states that it has again, since their short steps were not kept.
      for (;;) {
        const state = (await doubling.next()).value!;
        if (state.time === time) return state;
      }
    },
    async step({ history, origin }, time) {
      await doubling?.return();
      stage.setOrigin(origin);
      const state = await bdfStep(stage, history, time, lag);
      // A stage often begins with a jump, and a rate that reaches back across it can have the wrong sign.
      if (order === 1 || !holdsOrigin({ history, origin })) return state;
      return { ...state, derivative: derivativeAt(state, history.slice(0, -1), workspace.tau) };
    },
  };
}
