import { addScaled, combination } from "../linalg/arrays.js";
import { schurComplement } from "./schur.js";
import type { Scheme, SchemeSummary } from "./scheme.js";
import { type Method, Stage } from "./stage.js";
import type { Solution, State, System } from "./system.js";
import type { Workspace } from "./workspace.js";

/** By order: yⁿ⁺¹ − Σ past[j] yⁿ⁻ʲ = share · τ y'ⁿ⁺¹, and the extrapolation of the same order. */
const FORMULAS = [
  { share: 1, past: [1], extrapolation: [1] },
  { share: 2 / 3, past: [4 / 3, -1 / 3], extrapolation: [2, -1] },
];

/** The h in a step's C + hB. */
export function diffusionWeight(order: number, tau: number): number {
  return FORMULAS[order - 1].share * tau;
}

/**
 * The Euler steps that start a stage whose steps are that many times longer than the last. After a tenfold growth in
 * a consolidation, one is 2.5 % off, and four 0.7 %.
 */
export function startStepsAfter(growth: number): number {
  return Math.min(Math.max(Math.round(growth / 2.1), 1), 4);
}

export interface BdfOptions {
  summary: SchemeSummary;
  /** Solves each step's system. */
  method: Method;
  /** The implicit Euler steps into which the first step is cut. */
  startSteps?: number;
  /** Whether a splitting starts from the extrapolated pressure, or from the last one. */
  extrapolate?: boolean;
}

/** The time derivative by the formula of the history's length. */
function derivativeAt(solution: Solution, history: readonly Solution[], tau: number): State["derivative"] {
  const { share, past } = FORMULAS[history.length - 1];
  // Only their fields, or each state would keep all before it alive.
  return [solution, ...history].map(({ time, u, p, content }, j) => ({
    weight: (j === 0 ? 1 : -past[j - 1]) / (share * tau),
    of: { time, u, p, content },
  }));
}

async function bdfStep(
  system: System,
  stage: Stage,
  tau: number,
  history: readonly State[],
  time: number,
  extrapolate = true,
): Promise<State> {
  const { share, past, extrapolation } = FORMULAS[history.length - 1];
  const blend = (weights: readonly number[], field: "u" | "p" | "content" | "amounts"): Float64Array =>
    combination(
      weights,
      history.map((state) => state[field]),
    );
  const [u, p] = [blend(extrapolation, "u"), blend(extrapolation, "p")];
  const firstPressure = extrapolate ? p.slice() : history[0].p;
  system.impose(time, { u, p });
  const h = share * tau;
  const [r, amounts] = [blend(past, "content"), blend(past, "amounts")];
  addScaled(r, h, system.g(time));
  const solution = await stage.solve({ time, u, p, firstPressure, f: system.f(time), r });
  if (system.rates) addScaled(amounts, h, system.rates(time, p));
  return { ...solution, amounts, derivative: derivativeAt(solution, history, tau) };
}

/** A backward differentiation formula, whose steps the given method solves. It starts with coupled implicit Euler. */
export async function bdf(workspace: Workspace, options: BdfOptions): Promise<Scheme> {
  const { summary, method, startSteps = 1, extrapolate } = options;
  const { system, tau } = workspace;
  const stage = await Stage.create(workspace, diffusionWeight(summary.order, tau), method);
  if (summary.order === 1) stage.setting.budget.allowFor("firstOrder");
  let hasOrigin = false;
  return {
    summary,
    order: summary.order,
    async start({ history: [initial] }, time) {
      const euler = await Stage.create(workspace, tau / startSteps, schurComplement);
      euler.setOrigin(initial);
      let state = initial;
      for (let left = startSteps - 1; left >= 0; left--) {
        state = await bdfStep(system, euler, tau / startSteps, [state], time - (left * tau) / startSteps);
      }
      euler.release();
      return state;
    },
    async step({ history, origin }, time) {
      if (!hasOrigin) stage.setOrigin(origin);
      hasOrigin = true;
      const isFirst = history.at(-1)!.time === origin.time;
      const state = await bdfStep(system, stage, tau, history, time, extrapolate);
      // A stage often begins with a jump, and a rate that reaches back across it can have the wrong sign.
      return isFirst ? { ...state, derivative: derivativeAt(state, history.slice(0, 1), tau) } : state;
    },
  };
}
