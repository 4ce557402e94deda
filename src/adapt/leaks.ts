import type { QuadraturePoint } from "../../kernels/forms/quadrature.js";
import { pointsOf } from "./balance-law.js";
import type { FlowTerms } from "./flow-terms.js";
import { GivenTerms } from "./given-terms.js";
import type { Setting } from "./setting.js";
import { Sampler, type Table, tracesOf } from "./tables.js";

/** One field's Robin conditions, at a rule's points on the facets. */
export class Leaks {
  readonly conductances: Map<number, number>;
  private readonly outside: GivenTerms;
  private readonly traces: Table[];
  private readonly sampler: Sampler;

  constructor(
    private readonly setting: Setting,
    private readonly rule: readonly QuadraturePoint[],
    terms: FlowTerms,
  ) {
    const { facets, model } = setting;
    this.conductances = terms.conductances;
    this.outside = new GivenTerms(facets, "facets", rule, 1, terms.outside);
    this.traces = tracesOf(facets, model.pressure.element, pointsOf(rule));
    this.sampler = new Sampler(model.pressure, 1, []);
  }

  /** conductance · (outside value − p), by facet and point. */
  inflow(time: number, p: Float64Array): Float64Array {
    const { facets } = this.setting;
    const inflow = this.outside.at(time);
    for (const [facet, conductance] of this.conductances) {
      const side = facets.sideOf[facet];
      const nodal = this.sampler.nodal(p, facets.cellOf(side));
      this.traces[facets.orderOf[side]].addProduct(1, -conductance, nodal, 0, inflow, facet * this.rule.length);
    }
    return inflow;
  }

  /** Adds ∫ inflow² / conductance to the cells at the facets. */
  addDissipation(inflow: Float64Array, sums: Float64Array): void {
    const { rule, setting } = this;
    const { facets } = setting;
    for (const [facet, conductance] of this.conductances) {
      const mean = rule.reduce((sum, { weight }, q) => sum + weight * inflow[facet * rule.length + q] ** 2, 0);
      sums[facets.cellOf(facets.sideOf[facet])] += (mean * facets.measures[facet]) / conductance;
    }
  }
}
