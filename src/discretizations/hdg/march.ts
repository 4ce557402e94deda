import { Scope } from "../../../kernels/scope.js";
import { spansOf, timeOfStep } from "../../case/stages.js";
import { largestMagnitude } from "../../linalg/arrays.js";
import type { Marching, Moment } from "../discrete.js";
import { auxiliarySpace } from "../hdiv/auxiliary.js";
import { startToleranceOf } from "../start-tolerance.js";
import { accumulated, contentOf, type Flows, ratesOf, totalsOf } from "./books.js";
import { Equations, type Setting } from "./equations.js";
import type { Regime } from "./fluid.js";
import { Loads } from "./loads.js";
import { type Solid, solidOn, unitsOf } from "./solid.js";
import type { Spaces, State } from "./spaces.js";

export interface HdgMoment extends Moment {
  state: State;
  /** On the facets' displacements. */
  reactions: Float64Array;
  /** The fluid in the cells, and each network's total of it at t = 0. */
  content: Float64Array;
  firstContent: Float64Array;
  rates: Flows;
  sums: Flows;
}

const TOLERANCE = 1e-6;
/** A step's error may be this share of an earlier one's. */
const TIGHTER = 1e-2;

const sizeOf = ({ solid, fluid }: State): number => Math.max(...[...solid, ...fluid].map(largestMagnitude));

/** Backward Euler. */
export class March {
  private readonly loads: Loads;
  private readonly tolerance: number;

  private constructor(
    private readonly spaces: Spaces,
    private readonly marching: Marching,
    private readonly solid: Solid,
  ) {
    this.loads = new Loads(spaces);
    this.tolerance = spaces.posed.problem.solver?.tolerance ?? TOLERANCE;
  }

  static async *of(
    spaces: Spaces,
    preconditioner: Regime["preconditioner"],
    marching: Marching,
    after?: HdgMoment,
  ): AsyncIterable<HdgMoment> {
    const march = new March(spaces, marching, await solidOn(marching, spaces, auxiliarySpace));
    if (!after) yield (after = await march.start());
    yield* march.steps(after, preconditioner);
  }

  private equations(scope: Scope, setting: Omit<Setting, "invert" | "tally">): Equations {
    const { host, device, tallies } = this.marching;
    const tally = setting.isCoupled ? tallies.elastic : tallies.flow;
    const backends = { host: scope.host(host), device: scope.backend(device) };
    return new Equations(backends, this.spaces, this.solid, { ...setting, tally, invert: auxiliarySpace });
  }

  /** The flow is solved for first and then the solid, but in an undrained start the other way round. */
  private async start(): Promise<HdgMoment> {
    const { spaces, loads } = this;
    const { networks } = spaces.posed;
    const isUndrained = networks[0].initial === "undrained";
    const [loading, accuracy] = [loads.at(0), { relative: startToleranceOf(this.tolerance), absolute: 0 }];
    let state = loads.initial();
    const solve = async (
      regime: Regime,
    ): Promise<Record<"state" | "unbalanced", State> & { content: Float64Array }> => {
      const scope = new Scope();
      const equations = this.equations(scope, regime);
      const solution = await equations.solve(state, loads.rightSide(loading, regime.tau), accuracy);
      state = solution.state;
      const content = contentOf(spaces, state, equations.squeezed(state));
      scope.release();
      return { ...solution, content };
    };
    const tau = this.crossingTime();
    const solveSolid = (): ReturnType<typeof solve> =>
      solve({ tau: 0, isCoupled: true, isKnown: networks.map(() => !isUndrained) });
    const first = isUndrained ? await solveSolid() : undefined;
    const flow = await solve({ tau, isCoupled: false, isKnown: networks.map(({ initial }) => initial !== "steady") });
    const { unbalanced, content } = first ?? (await solveSolid());
    const rates = ratesOf(spaces, flow, loading, tau);
    const books = { content, firstContent: totalsOf(spaces, content), rates, sums: accumulated(rates, 0) };
    return { step: 0, time: 0, size: sizeOf(state), state, reactions: unbalanced.solid[1], ...books };
  }

  /** The time in which pressure crosses a cell. It makes a static flow's matrix of order one. */
  private crossingTime(): number {
    const { posed, grid } = this.spaces;
    const { fluid, length } = unitsOf(this.spaces);
    const mobility = Math.max(
      ...posed.networks.map(({ materials }) => largestMagnitude(materials.field((m) => m.mobility[0]))),
    );
    return mobility > 0 ? length ** (2 - grid.dimension) / (fluid ** 2 * mobility) : 1;
  }

  private async *steps(before: HdgMoment, preconditioner: Regime["preconditioner"]): AsyncIterable<HdgMoment> {
    const { spaces, loads, tolerance } = this;
    const { time: stages, solver } = spaces.posed.problem;
    const spans = spansOf(stages);
    for (const { tau, steps, stepsBefore } of spans) {
      if (before.step >= stepsBefore + steps) continue;
      const scope = new Scope();
      const equations = this.equations(scope, {
        tau,
        isCoupled: true,
        preconditioner,
        recycle: solver?.recycle ?? steps > 2,
      });
      for (let step = before.step + 1, absolute = 0; step <= stepsBefore + steps; step++) {
        const time = timeOfStep(spans, step);
        const loading = loads.at(time);
        const load = loads.rightSide(loading, tau, before.content);
        const solution = await equations.solve(loads.fixedIn(before.state, time), load, {
          relative: tolerance,
          absolute,
        });
        absolute = Math.max(absolute, TIGHTER * tolerance * solution.norm);
        const [{ state, unbalanced }, rates] = [solution, ratesOf(spaces, solution, loading, tau)];
        const content = contentOf(spaces, state, equations.squeezed(state));
        const books = { content, firstContent: before.firstContent, rates, sums: accumulated(rates, tau, before.sums) };
        yield (before = { step, time, size: sizeOf(state), state, reactions: unbalanced.solid[1], ...books });
      }
      scope.release();
    }
  }
}
