// The trapezoidal rule, coupled or partitioned as in J. J. Lee, arXiv:1901.06078.
import type { SchemeSettings } from "../case/settings.js";
import { InputError } from "../errors.js";
import { addScaled, combination } from "../linalg/arrays.js";
import { update } from "../linalg/vectors.js";
import { derivativeAt, extrapolation } from "./bdf-step.js";
import { holdsOrigin, type Past, type Reporter, type Scheme, type SchemeSummary } from "./scheme.js";
import { type Method, Stage } from "./stage.js";
import { relaxedSweeps } from "./sweeps.js";
import type { State } from "./system.js";
import { totalPressureMask } from "./total-pressure.js";
import type { Workspace } from "./workspace.js";

/** Below this ratio of bulk to shear modulus, the partitioned schemes' error of first order shows. */
const INCOMPRESSIBLE = 1000;

/** @param defect Adds to f. */
async function trapezoidalStep(stage: Stage, past: Past, time: number, defect?: Float64Array): Promise<State> {
  const { h, workspace } = stage.setting;
  const { system } = workspace;
  const { history, origin } = past;
  const [last] = history;
  stage.setOrigin(origin);
  const [u, p] = [extrapolation(history, "u"), extrapolation(history, "p")];
  system.impose(time, { u, p });
  const r = combination([1, 1], [last.content, await stage.inflowAt(last)]);
  addScaled(r, h, system.g(time));
  const f = defect ? combination([1, 1], [system.f(time), defect]) : system.f(time);
  const solution = await stage.solve({ time, u, p, f, r });
  const amounts = last.amounts.slice();
  if (system.rates) for (const end of [last, solution]) addScaled(amounts, h, system.rates(end));
  return { ...solution, amounts, derivative: derivativeAt(solution, holdsOrigin(past) ? [last] : history, 2 * h) };
}

/** The flow equation with the extrapolated total pressure, and then the solid. */
const flowFirst: Method = async (setting) => {
  const { workspace, h, budget } = setting;
  const { backend, Dt } = workspace.working;
  setting.conservesFluid = false;
  const flow = (await workspace.flowInverse({ C: 1, B: h })).on(backend);
  const force = backend.vector(Dt.rows);
  return async ({ a, b, u, p }) => {
    await budget.solve("p", flow, b, p);
    Dt.apply(p, force);
    update(backend, force, 1, a);
    await budget.solve("u", workspace.elasticSolver, force, u);
  };
};

function requireOrderTwo({ name, order }: SchemeSettings): void {
  if (order !== 2)
    throw new InputError("scheme.order", `"${name}" is built on the trapezoidal rule; leave the order out`);
}

/** Lee's (4.12). It does not damp what is too fast for its steps. */
export async function crankNicolson(workspace: Workspace, settings: SchemeSettings, method: Method): Promise<Scheme> {
  requireOrderTwo(settings);
  const stage = await Stage.create(workspace, workspace.tau / 2, method);
  const step: Scheme["step"] = (past, time) => trapezoidalStep(stage, past, time);
  return { summary: { name: "crank-nicolson", order: 2, iterations: null, omega: null }, order: 2, start: step, step };
}

/** His methods 1, the solid first, and 2, the flow first. The first step of each is coupled. */
export async function partitioned(
  workspace: Workspace,
  settings: SchemeSettings,
  coupled: Method,
  reporter: Reporter,
): Promise<Scheme> {
  const { totalPressure, bounds, A } = workspace.system;
  const { split = "flow-first" } = settings;
  requireOrderTwo(settings);
  if (!totalPressure) throw new InputError("scheme.name", '"partitioned" needs the formulation "total-pressure"');
  if (split !== "flow-first" && split !== "solid-first")
    throw new InputError("scheme.split", 'must be "flow-first" or "solid-first" for the scheme "partitioned"');
  if (bounds!.contrast < INCOMPRESSIBLE) {
    const offset = split === "solid-first" ? ", and keeps an error as large as its first step's change for good" : "";
    reporter.notice(`Unless the solid is nearly incompressible, the partitioned scheme has order 1${offset}.`);
  }

  const stage = await Stage.create(
    workspace,
    workspace.tau / 2,
    split === "flow-first" ? flowFirst : relaxedSweeps([], 0),
  );
  const mask = totalPressureMask(totalPressure, A.free.length);
  const summary: SchemeSummary = { name: "partitioned", order: 1, iterations: 1, omega: null };
  return {
    summary,
    order: 2,
    async start(past, time) {
      const first = await Stage.create(workspace, workspace.tau / 2, coupled);
      return trapezoidalStep(first, past, time).finally(() => first.release());
    },
    async step(past, time) {
      // His (4.30) holds for the change in a step, so what the last state left of the total pressure's equation stays.
      const left = split === "solid-first" ? await stage.forceOf(past.history[0]) : undefined;
      return trapezoidalStep(
        stage,
        past,
        time,
        left?.map((force, i) => force * mask[i]),
      );
    },
  };
}
