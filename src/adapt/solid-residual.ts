import type { Direction } from "../fem/directions.js";
import { addScaled } from "../linalg/arrays.js";
import { BalanceLaw, type Residual, ruleFor } from "./balance-law.js";
import { Dilation } from "./dilation.js";
import { FixedOscillation, fixedTerms } from "./fixed-terms.js";
import { pinchFactors } from "./pinches.js";
import type { Setting } from "./setting.js";
import { forceTerms, heldDirections, initialStress } from "./solid-terms.js";
import type { Gaps } from "./space-oscillation.js";
import { Sampler } from "./tables.js";
import { VolumeResidual } from "./volume-residual.js";
import { gatheringWeights, plainWeights, squaredDiameters, steepnessAt, weigh, type Weights } from "./weights.js";

export type Forces = Residual & { fixed: Gaps; volume?: Float64Array };

/** What a solution leaves of the balance of forces. */
export class SolidResidual {
  /** The initial stress, by cell, node, row and column. */
  readonly prestress?: Float64Array;
  readonly volume?: VolumeResidual;
  private readonly law: BalanceLaw;
  private readonly displacements: Sampler;
  private readonly dilation: Dilation;
  private readonly held: Map<number, Direction[]>;
  private readonly fixed: FixedOscillation;
  private readonly pinches?: Float64Array;
  private readonly weights: Weights;

  constructor(private readonly setting: Setting) {
    const { model, facets, degree, isWeighted } = setting;
    const d = facets.grid.dimension;
    const terms = forceTerms(setting);
    const rules = {
      cells: ruleFor(d, degree - 1, terms.cells, degree + 1),
      facets: ruleFor(d - 1, degree, terms.facets, degree + 1),
    };
    const { nodes } = (this.law = new BalanceLaw(setting, d, degree, rules, terms));
    this.displacements = new Sampler(model.displacement, d, nodes);
    this.dilation = new Dilation(model, nodes);
    this.volume = model.totalPressure && new VolumeResidual(setting, model.totalPressure);
    this.held = heldDirections(setting);
    const supports = fixedTerms(facets, model.conditions.displacement);
    this.fixed = new FixedOscillation(setting, supports, model.displacement.element.degree);
    if (isWeighted)
      this.pinches = pinchFactors(
        facets,
        model.materials.field(({ mu }) => mu),
        this.held.keys(),
      );
    this.prestress = initialStress(setting);
    this.weights = isWeighted ? this.materialWeights() : plainWeights(facets);
  }

  /** @param fields The parts of a stacked p. */
  at(time: number, u: Float64Array, fields: readonly Float64Array[]): Forces {
    const residual = this.law.givenAt(time);
    this.law.addFlux(residual, this.totalStress(u, fields));
    const d = this.setting.facets.grid.dimension;
    const perFacet = this.law.rules.facets.length * d;
    const { facets: traction } = residual;
    for (const [facet, directions] of this.held) {
      for (const direction of directions) {
        for (let at = facet * perFacet; at < (facet + 1) * perFacet; at += d) {
          let along = 0;
          for (let c = 0; c < d; c++) along += direction[c] * traction[at + c];
          for (let c = 0; c < d; c++) traction[at + c] -= along * direction[c];
        }
      }
    }
    return { ...residual, fixed: this.fixed.at(time), volume: this.volume?.at(u, fields) };
  }

  /** The squared indicator of each cell, for a residual or its difference from another. */
  indicators(residual: Forces, less?: Forces): Float64Array {
    const squares = weigh(this.setting.facets, this.weights, this.law.squares(residual, less));
    this.pinches?.forEach((factor, cell) => (squares[cell] *= factor));
    if (this.volume) addScaled(squares, 1, this.volume.indicators(residual.volume!, less?.volume));
    // A cell's weight is the inverse of its stiffness.
    this.fixed
      .squares(residual.fixed, less?.fixed)
      .forEach((square, cell) => (squares[cell] += square / this.weights.cells[cell]));
    return squares;
  }

  private totalStress(u: Float64Array, fields: readonly Float64Array[]): (cell: number) => Float64Array {
    const { prestress } = this;
    const { materials, pressure, totalPressure } = this.setting.model;
    const [d, nodes] = [pressure.grid.dimension, this.law.nodes.length];
    const [stress, borneIn] = [new Float64Array(nodes * d * d), this.dilation.borne(u, fields)];
    return (cell) => {
      const { mu, lambda: whole } = materials.of(cell);
      const lambda = totalPressure ? totalPressure.moduli.lambda[cell] : whole;
      const borne = borneIn(cell);
      const gradient = this.displacements.gradients(u, cell);
      for (let node = 0, at = 0; node < nodes; node++, at += d * d) {
        let dilation = 0;
        for (let i = 0; i < d; i++) dilation += gradient[at + i * d + i];
        for (let i = 0; i < d; i++) {
          for (let j = 0; j < d; j++)
            stress[at + i * d + j] = mu * (gradient[at + i * d + j] + gradient[at + j * d + i]);
          stress[at + i * d + i] += lambda * dilation - borne[node];
        }
      }
      for (let k = 0; prestress && k < stress.length; k++) stress[k] += prestress[cell * stress.length + k];
      return stress;
    };
  }

  private materialWeights(): Weights {
    const { model, facets } = this.setting;
    const { degree } = model.displacement.element;
    // A solid that hardly dilates resists some errors with μ, and others with λ. A total pressure takes the latter over.
    const moduli = model.materials.field(({ lambda, mu }) =>
      model.totalPressure ? 2 * mu : Math.sqrt(2 * mu) * Math.sqrt(lambda + 2 * mu),
    );
    const stiffness = squaredDiameters(facets.grid).map(
      (squared, cell) => (steepnessAt(degree) * moduli[cell]) / squared,
    );
    const { sides } = gatheringWeights(facets, stiffness);
    return {
      cells: stiffness.map((value) => 1 / value),
      sides: sides.map((weight, side) => weight / stiffness[facets.cellOf(side)]),
    };
  }
}
