import { addScaled } from "../linalg/arrays.js";
import type { FlowField } from "../models/flow-field.js";
import { BalanceLaw, type Residual, ruleFor } from "./balance-law.js";
import { Darcy } from "./darcy.js";
import { FixedOscillation, fixedTerms } from "./fixed-terms.js";
import { type FlowTerms, resistanceOf } from "./flow-terms.js";
import { Leaks } from "./leaks.js";
import { pinchFactors } from "./pinches.js";
import type { Setting } from "./setting.js";
import type { Gaps } from "./space-oscillation.js";
import { gatheringWeights, plainWeights, squaredDiameters, steepnessAt, weigh, type Weights } from "./weights.js";

export type Imbalance = Residual & { fixed: Gaps };

/** What a solution leaves of the balance of one fluid, or of the heat. */
export class FlowResidual {
  readonly leaks?: Leaks;
  /** The rate at which each cell dissipates an error that the elements cannot hold, per ‖e‖². */
  stiffness: Float64Array;
  private readonly stiffnessAtRest: Float64Array;
  private readonly law: BalanceLaw;
  private readonly darcy: Darcy;
  private readonly fixed: number[];
  private readonly fixedValues: FixedOscillation;
  private readonly pinches?: Float64Array;
  private weights: Weights;

  constructor(
    private readonly setting: Setting,
    field: FlowField,
    terms: FlowTerms,
    inCells: BalanceLaw["rules"]["cells"],
  ) {
    const { model, facets, isWeighted } = setting;
    const { degree, dimension: d } = model.pressure.element;
    const isLeaky = terms.outside.length > 0;
    const onFacets = ruleFor(d - 1, isLeaky ? degree : degree - 1, [...terms.facets, ...terms.outside], degree + 1);
    this.law = new BalanceLaw(setting, 1, degree - 1, { cells: inCells, facets: onFacets }, terms);
    this.darcy = new Darcy(model, field, this.law.nodes);
    if (isLeaky) this.leaks = new Leaks(setting, onFacets, terms);
    this.fixed = field.fixings.flatMap(({ site }) =>
      Array.from(facets.sidesIn(site.patch), (at) => facets.facetOf[at]),
    );
    this.fixedValues = new FixedOscillation(setting, fixedTerms(facets, field.fixings, 1 / field.unit), degree);
    const mobilities = field.materials.field(({ mobility }) => mobility[0] + mobility[1] + mobility[2]);
    if (isWeighted) this.pinches = pinchFactors(facets, mobilities, this.fixed);

    // Diameters are measured by the resistance, in which an anisotropic material is an isotropic one.
    const resistances = field.materials.map((material) => resistanceOf(material, d));
    const scale = steepnessAt(degree) * field.unit * field.weight;
    const squared = squaredDiameters(facets.grid, (cell) => resistances.of(cell) ?? [0, 0, 0, 0, 0, 0]);
    this.stiffness = this.stiffnessAtRest = squared.map((value) => (value > 0 ? scale / value : 0));
    this.weights = isWeighted ? this.materialWeights() : plainWeights(facets);
  }

  /**
   * Also brings `stiffness` and the weights to that displacement.
   * @param uptake What is stored or passed to other networks, at the points in the cells.
   * @param leaking What flows in through Robin conditions.
   */
  at(time: number, u: Float64Array, p: Float64Array, uptake: Float64Array, leaking?: Float64Array): Imbalance {
    const { law, darcy, setting } = this;
    const factors = darcy.factorsAt(u);
    if (factors && setting.isWeighted) {
      this.stiffness = this.stiffnessAtRest.map((value, cell) => value * factors[cell]);
      this.weights = this.materialWeights();
    }
    const residual = law.givenAt(time);
    addScaled(residual.cells, -1, uptake);
    if (leaking) addScaled(residual.facets, 1, leaking);
    law.addFlux(residual, (cell) => darcy.read(p, cell, factors));
    return { ...residual, fixed: this.fixedValues.at(time) };
  }

  /** Each cell's weighted squares, of a residual or its difference from another. */
  squares(residual: Imbalance, less?: Imbalance): Float64Array {
    const squares = this.law.squares(residual, less);
    for (const facet of this.fixed) squares.facets[facet] = 0;
    // An error in the fixed values counts as the residual that would cause it.
    const errors = this.fixedValues.squares(residual.fixed, less?.fixed);
    return weigh(this.setting.facets, this.weights, squares).map(
      (square, cell) => square * (this.pinches?.[cell] ?? 1) + this.stiffness[cell] ** 2 * errors[cell],
    );
  }

  private materialWeights(): Weights {
    const { stiffness, setting } = this;
    const { facets } = setting;
    const weights = gatheringWeights(facets, stiffness);
    // A leak resists an error too, and a large one as a fixed value does.
    for (const [facet, conductance] of this.leaks?.conductances ?? []) {
      for (const side of [facets.sideOf[facet], facets.across[facets.sideOf[facet]]].filter((side) => side >= 0)) {
        const own = stiffness[facets.cellOf(side)];
        if (own > 0) weights.sides[side] /= 1 + (conductance * weights.sides[side]) / own;
      }
    }
    return weights;
  }
}
