import type { ThreeField } from "../../case/discretization.js";
import { spansOf, timeOfStep } from "../../case/stages.js";
import type { Case } from "../../case/types.js";
import { InputError } from "../../errors.js";
import { largestMagnitude } from "../../linalg/arrays.js";
import type { Discrete, Marching } from "../discrete.js";
import type { Posed } from "../posed.js";
import { Elastic } from "./blocks.js";
import { Iteration } from "./iteration.js";
import { Loads, rightSideOf } from "./loads.js";
import { Model, type Unknowns } from "./model.js";
import { ScaledSystem } from "./sweep.js";
import { type Equations, System } from "./system.js";
import { accountsOf, type State, viewOf } from "./view.js";

export const DEFAULT_MARGIN = 2;
const DEFAULT_TOLERANCE = 1e-5;
/** By dimension, the unknowns up to which the CPU factorises the blocks. */
const DIRECT_UP_TO = { 2: 20_000, 3: 3000 };

export function refuseUnsupported({ scheme, solver = {} }: Case): void {
  if (scheme !== undefined)
    throw new InputError("scheme", "the three-field discretization steps by backward Euler; remove this key");
  if (solver.preconditioner !== undefined)
    throw new InputError("solver.preconditioner", "the three-field discretization takes discretization.blocks instead");
  if (solver.recycle) throw new InputError("solver.recycle", "the three-field discretization does not recycle");
}

/** The solvers of one run, for each kind of step in turn. */
function solversOf(model: Model, { host, device, tallies, reporter }: Marching): (kind: Equations) => Iteration {
  const { problem, grid } = model.posed;
  const { iteration = "gmres", blocks = "auto" } = problem.discretization as ThreeField;
  if (blocks === "direct" && device.queued)
    throw new InputError("discretization.blocks", '"direct" runs on the CPU alone; choose the backend "cpu"');
  const isSmall = !device.queued && model.unknowns <= DIRECT_UP_TO[grid.dimension];
  const [isDirect, isAccelerated] = [blocks === "direct" || (blocks === "auto" && isSmall), iteration === "gmres"];
  const method = isDirect ? "direct" : isAccelerated ? "cycle" : "cg";
  const elastic = new Elastic(model, { host, device: isDirect ? host : device }, method, tallies.elastic);
  const settings = {
    isAccelerated,
    tolerance: problem.solver?.tolerance ?? DEFAULT_TOLERANCE,
    notice: (message: string) => reporter.notice(message),
  };
  let latest: ScaledSystem | undefined;
  return (equations) => {
    latest?.release();
    const system = new System(model, equations, iteration === "fixed-stress" ? iteration : "uzawa");
    return new Iteration((latest = new ScaledSystem(system, elastic, tallies.flow)), settings);
  };
}

/** The unknowns at t = 0 as far as the case gives them. */
export function givenStart(model: Model, loads: Loads): Unknowns {
  const x = model.zeros();
  model.posed.networks.forEach(({ initial }, j) => {
    if (typeof initial === "string") return;
    for (let cell = 0; cell < model.posed.grid.cellCount; cell++)
      x[1][model.inCell(cell, j)] = loads.inCell(initial, cell, 0)[0];
  });
  return x;
}

async function* march(model: Model, loads: Loads, marching: Marching, after?: State): AsyncGenerator<State> {
  const { networks, problem } = model.posed;
  const [solverFor, spans] = [solversOf(model, marching), spansOf(problem.time)];
  const advance = async (solver: Iteration, from: Unknowns, before?: State): Promise<State> => {
    const { tau } = solver.scaled.system.equations;
    const step = before ? before.step + 1 : 0;
    const [time, start] = [timeOfStep(spans, step), from.map((field) => field.slice()) as Unknowns];
    const data = loads.at(time, start);
    const { x, unbalanced } = await solver.solve(rightSideOf(data, tau, before && model.contentOf(from)), start);
    const accounts = accountsOf(model, x, data[1], before, before && tau);
    return { step, time, size: Math.max(...x.map(largestMagnitude)), x, unbalanced: unbalanced[0], accounts };
  };

  let state = after;
  if (!state) {
    let x = givenStart(model, loads);
    if (networks[0].initial === "undrained") ({ x } = await advance(solverFor({ tau: 0, stores: true }), x));
    // Without storage the step only weighs the flow against the forces. The time of diffusion makes them alike.
    const mobility = Math.max(...model.flows.map((flow) => largestMagnitude(flow.mobility)));
    const tau = mobility > 0 ? model.length ** 2 / (mobility * model.modulus) : 1;
    const isKnown = networks.map(({ initial }) => initial !== "steady");
    yield (state = await advance(solverFor({ tau, stores: false, isKnown }), x));
  }
  for (const { tau, steps, stepsBefore } of spans) {
    let solver: Iteration | undefined;
    while (state.step < stepsBefore + steps)
      yield (state = await advance((solver ??= solverFor({ tau, stores: true })), state.x, state));
  }
}

export function discretise(posed: Posed, notice: (message: string) => void): Discrete<State> {
  const { problem } = posed;
  const { iteration = "gmres", blocks, penalty: margin = DEFAULT_MARGIN } = problem.discretization as ThreeField;
  refuseUnsupported(problem);
  posed.requireWellPosed().forEach(notice);
  const model = new Model(posed, { penalty: { margin }, splitsLambda: iteration === "gmres" && blocks !== "direct" });
  const loads = new Loads(model);
  const isSteady = problem.time === "steady";
  return {
    unknowns: model.unknowns,
    scheme: { name: isSteady ? "steady" : "implicit", order: isSteady ? 0 : 1, iterations: null, omega: null },
    march: (marching, after) => march(model, loads, marching, after),
    view: (state) => viewOf(model, loads, state),
  };
}
