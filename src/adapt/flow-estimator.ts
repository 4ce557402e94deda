import { combination, innerProduct } from "../linalg/arrays.js";
import type { State } from "../schemes/system.js";
import { ruleFor } from "./balance-law.js";
import { Dissipation } from "./dissipation.js";
import { FlowResidual } from "./flow-residual.js";
import { flowTerms } from "./flow-terms.js";
import { type Amplitudes, HiddenErrors } from "./hidden-errors.js";
import type { Setting } from "./setting.js";
import { Uptake } from "./uptake.js";

export const sumOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

/** What the next step needs to know of a state. All of it goes by field. */
export interface FlowMemory {
  fields: readonly Float64Array[];
  amplitudes: Amplitudes;
  leaking: readonly (Float64Array | undefined)[];
  /** The nodal sources and inflows, where they vary. */
  supplies: readonly (Float64Array | undefined)[];
}

/** The estimators η₁ and η₄, of all fluids and the heat together. */
export class FlowEstimator {
  private readonly residuals: FlowResidual[];
  private readonly uptake: Uptake;
  private readonly dissipation: Dissipation;
  private readonly hidden: HiddenErrors;

  constructor(private readonly setting: Setting) {
    const { model, degree, facets } = setting;
    const terms = model.flow.fields.map((field) => flowTerms(setting, field));
    const sources = terms.flatMap(({ cells }) => cells);
    const rule = ruleFor(facets.grid.dimension, degree, sources, degree + 1);
    this.residuals = model.flow.fields.map((field, j) => new FlowResidual(setting, field, terms[j], rule));
    this.uptake = new Uptake(setting, rule);
    this.dissipation = new Dissipation(model);
    this.hidden = new HiddenErrors(setting);
  }

  /** The memory of the initial state, and the square of that state's own error in each cell. */
  start(state: State): { memory: FlowMemory; squares: Float64Array } {
    const read = this.read(state);
    const { amplitudes, energies } = this.hidden.atStart(read.fields);
    return { memory: { ...read, amplitudes }, squares: this.setting.isWeighted ? energies : energies.fill(0) };
  }

  /**
   * The state after a step, which for a steady state is infinitely long.
   * `rates` are those at which η₁² grows in each cell, and `power` is what the flow dissipates.
   */
  step(before: FlowMemory, state: State, tau: number): { memory: FlowMemory; rates: Float64Array; power: number } {
    const { residuals, setting } = this;
    const { time, u } = state;
    const read = this.read(state);
    const { fields, leaking } = read;
    const uptake = this.uptake.at(state, fields);
    const squares = residuals.map((residual, j) => residual.squares(time, u, fields[j], uptake[j], leaking[j]));
    if (!setting.isWeighted) {
      const ones = squares.map(() => 1);
      return { memory: { ...before, ...read }, rates: combination(ones, squares), power: 0 };
    }
    const stiffness = residuals.map((residual) => residual.stiffness);
    const { amplitudes, powers } = this.hidden.advance(before.amplitudes, tau, squares, stiffness);
    return { memory: { ...read, amplitudes }, rates: powers, power: sumOf(this.dissipated(u, read, false)) };
  }

  /** The rate at which η₄² grows in each cell during a step. */
  timeRates(before: FlowMemory, after: FlowMemory, u: Float64Array): Float64Array {
    const changeIn = (key: keyof FlowMemory): (Float64Array | undefined)[] =>
      after[key].map((values, j) => values && combination([1, -1], [values, before[key][j]!]));
    const fields = changeIn("fields") as Float64Array[];
    const rates = this.dissipated(u, { fields, leaking: changeIn("leaking") }, true);
    if (!this.setting.isWeighted) return rates;

    // A step also misses part of a changing supply. Where the fluid flows off, that is in the rates already; where it
    // is stored, only the supply's work on the change shows it. The rest is spread by volume.
    const work = changeIn("supplies").reduce(
      (sum, change, j) => sum + (change ? Math.abs(innerProduct(change, fields[j])) : 0),
      0,
    );
    const { measures } = this.setting.facets.grid;
    const rest = Math.max(work - sumOf(rates), 0) / sumOf(measures);
    // A difference that falls linearly to zero over the step has a third of its square, and a store half of the work.
    return combination([1 / 3, rest / 2], [rates, measures]);
  }

  private dissipated(u: Float64Array, of: Pick<FlowMemory, "fields" | "leaking">, isChange: boolean): Float64Array {
    const sums = this.dissipation.byCell(u, of.fields, isChange);
    this.residuals.forEach(({ leaks }, j) => leaks?.addDissipation(of.leaking[j]!, sums));
    return sums;
  }

  private read({ time, p }: State): Omit<FlowMemory, "amplitudes"> {
    const { flow } = this.setting.model;
    const fields = flow.fields.map((_, j) => flow.stack.part(p, j));
    const supplies = flow.fields.map(({ sources, inflows, robin, weight }) => {
      const given = [...inflows].flatMap(([name, load]) => (robin.some(({ site }) => site.name === name) ? [] : load));
      const varying = [sources, ...given].filter((load) => load.variesInTime).map((load) => load.at(time));
      const weights = varying.map(() => weight);
      return varying.length > 0 ? combination(weights, varying) : undefined;
    });
    return { fields, supplies, leaking: this.residuals.map(({ leaks }, j) => leaks?.inflow(time, fields[j])) };
  }
}
