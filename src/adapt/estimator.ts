// The residual estimators of E. Eliseussen, M. E. Rognes and T. B. Thompson (ESAIM: M2AN 57, 2023).
import { SolverError } from "../errors.js";
import { combination } from "../linalg/arrays.js";
import type { State } from "../schemes/system.js";
import { Findings, type Parts } from "./estimate.js";
import { FlowEstimator, type FlowMemory, sumOf } from "./flow-estimator.js";
import type { Setting } from "./setting.js";
import { type Energies, energyNorm, NO_ENERGIES, Sizes } from "./sizes.js";
import { type Forces, SolidResidual } from "./solid-residual.js";

/** The estimate up to a state, and what the next step needs. Nothing changes it, so a step may be tried and dropped. */
export interface Tally {
  state: State;
  findings: Findings;
  /** What the last step added; `solid` is the largest so far. */
  latest: Parts<number>;
  forces: Forces;
  flow: FlowMemory;
  energies: Energies;
  /** The initial state, and its residual if displacements are counted from it. */
  first: { state: State; forces?: Forces };
}

export class Estimator {
  private readonly solid: SolidResidual;
  private readonly flow: FlowEstimator;
  private readonly sizes?: Sizes;

  constructor(private readonly setting: Setting) {
    this.solid = new SolidResidual(setting);
    this.flow = new FlowEstimator(setting);
    if (setting.isWeighted) this.sizes = new Sizes(setting.model, this.solid);
  }

  /** For the initial state, which in a steady run is the answer. */
  start(state: State): Tally {
    const { model, problem } = this.setting;
    const isSteady = problem.time === "steady";
    const { memory, squares } = this.flow.start(state);
    const forces = this.solid.at(state.time, state.u, memory.fields);
    const first = { state, forces: model.start.isOrigin ? forces : undefined };
    const { rates = squares, power = 0 } = isSteady ? this.flow.step(memory, state, Infinity) : {};
    const none = new Float64Array(squares.length);
    const byCell = { flow: rates, solid: this.solid.indicators(forces, first.forces), solidRate: none, time: none };
    const totals = { flow: sumOf(byCell.flow), solid: sumOf(byCell.solid), solidRate: 0, time: 0 };
    const energies = this.sizes?.including(NO_ENERGIES, state, state, power, Number(isSteady)) ?? NO_ENERGIES;
    const findings = this.findings(state, totals, byCell, energies);
    return { state, findings, latest: totals, forces, flow: memory, energies, first };
  }

  after(before: Tally, state: State): Tally {
    const { first } = before;
    const { totals: sums, byCell: cells } = before.findings;
    const tau = state.time - before.state.time;
    const { memory, rates, power } = this.flow.step(before.flow, state, tau);
    const timeRates = this.flow.timeRates(before.flow, memory, state.u);
    const forces = this.solid.at(state.time, state.u, memory.fields);
    const [now, change] = [first.forces, before.forces].map((less) => this.solid.indicators(forces, less));

    const latest = {
      flow: tau * sumOf(rates),
      solid: Math.max(sums.solid, sumOf(now)),
      solidRate: Math.sqrt(sumOf(change)),
      time: tau * sumOf(timeRates),
    };
    const totals = {
      flow: sums.flow + latest.flow,
      solid: latest.solid,
      solidRate: sums.solidRate + latest.solidRate,
      time: sums.time + latest.time,
    };
    const byCell = {
      flow: combination([1, tau], [cells.flow, rates]),
      solid: now.map((square, cell) => Math.max(square, cells.solid[cell])),
      solidRate: change.map((square, cell) => cells.solidRate[cell] + Math.sqrt(square)),
      time: combination([1, tau], [cells.time, timeRates]),
    };
    const energies = this.sizes?.including(before.energies, state, first.state, power, tau) ?? NO_ENERGIES;
    return {
      state,
      findings: this.findings(state, totals, byCell, energies),
      latest,
      forces,
      flow: memory,
      energies,
      first,
    };
  }

  private findings({ time }: State, totals: Parts<number>, byCell: Parts<Float64Array>, energies: Energies): Findings {
    const { isWeighted, problem } = this.setting;
    if (![...Object.values(totals), energyNorm(energies)].every(Number.isFinite)) {
      throw new SolverError(
        `The error estimate is not finite at t = ${Number(time.toPrecision(10))}. Check the sizes and units of the loads.`,
      );
    }
    const size = isWeighted ? energyNorm(energies) : 1;
    // A steady state has no time by which to compare a power with an energy, so each field is judged by itself.
    const apart = { solid: Math.sqrt(energies.strain), flow: Math.sqrt(energies.dissipated) };
    const sizes = isWeighted && problem.time === "steady" ? apart : { solid: size, flow: size };
    return new Findings(isWeighted, totals, byCell, sizes);
  }
}
