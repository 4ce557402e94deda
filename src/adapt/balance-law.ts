import { lagrange } from "../../kernels/forms/lagrange.js";
import { quadrature, type QuadraturePoint } from "../../kernels/forms/quadrature.js";
import type { Facets } from "../fem/facets.js";
import { GivenTerms, type Term } from "./given-terms.js";
import type { Setting } from "./setting.js";
import { type Gaps, SpaceOscillation } from "./space-oscillation.js";
import { type Points, slopesAt, Table, tracesOf } from "./tables.js";

/** Something in every cell and on every facet. */
export interface Split<Value = Float64Array> {
  cells: Value;
  facets: Value;
}

/** At the points of the rules, with what the elements miss of the given terms. */
export type Residual = Split & { gaps: Split<Gaps> };

/** A gap counts as this many squared residuals. The elements cancel a residual's mean, but a gap's acts far off. */
const PER_GAP = 10;

type Rule = readonly QuadraturePoint[];

export const pointsOf = (rule: Rule): Points => rule.map(({ lambda }) => lambda);

/** The rule for the square of a polynomial of that degree, or a finer one if a term is no constant. */
export function ruleFor(dimension: number, degree: number, terms: readonly Term[], finer: number): Rule {
  return quadrature(dimension, 2 * (terms.some(({ density }) => density.variesInSpace) ? finer : degree));
}

/** ∫ |values − less|² over each simplex. */
export function integrateSquares(
  rule: Rule,
  measures: Float64Array,
  values: Float64Array,
  less?: Float64Array,
): Float64Array {
  const components = values.length / measures.length / rule.length;
  const weights = Float64Array.from(rule.flatMap(({ weight }) => new Array<number>(components).fill(weight)));
  const squares = new Float64Array(measures.length);
  for (let simplex = 0, at = 0; simplex < squares.length; simplex++) {
    let sum = 0;
    for (let k = 0; k < weights.length; k++, at++) sum += weights[k] * (less ? values[at] - less[at] : values[at]) ** 2;
    squares[simplex] = sum * measures[simplex];
  }
  return squares;
}

/**
 * The residuals of div F + source = 0, at the points of two rules: source + div F in the cells, and on the facets what is
 * given there less F n from each side. The flux F has a row for each component, and is a polynomial in each cell.
 */
export class BalanceLaw {
  /** The points of a cell at which the flux is asked for. */
  readonly nodes: Points;
  private readonly given: Split<GivenTerms>;
  private readonly facets: Facets;
  private readonly oscillations: Split<SpaceOscillation>;
  private readonly divergence: Table;
  private readonly traces: Table[];

  /** @param terms `outside` are given terms on facets that the caller adds to the residual itself. */
  constructor(
    { facets, isWeighted, loads }: Setting,
    private readonly components: number,
    fluxDegree: number,
    readonly rules: Split<Rule>,
    terms: Split<readonly Term[]> & { outside?: readonly Term[] },
  ) {
    this.facets = facets;
    const element = lagrange(facets.grid.dimension, fluxDegree);
    this.nodes = element.nodes;
    this.divergence = new Table(rules.cells.map(({ lambda }) => slopesAt(element, lambda).flat()));
    this.traces = tracesOf(facets, element, pointsOf(rules.facets));
    this.given = {
      cells: new GivenTerms(facets, "cells", rules.cells, components, terms.cells),
      facets: new GivenTerms(facets, "facets", rules.facets, components, terms.facets),
    };
    const oscillationOf = (where: keyof Split, own: readonly Term[]): SpaceOscillation =>
      new SpaceOscillation(facets, where, isWeighted ? own : [], components, loads);
    this.oscillations = {
      cells: oscillationOf("cells", terms.cells),
      facets: oscillationOf("facets", [...terms.facets, ...(terms.outside ?? [])]),
    };
  }

  givenAt(t: number): Residual {
    const { given, oscillations } = this;
    const gaps = { cells: oscillations.cells.at(t), facets: oscillations.facets.at(t) };
    return { cells: given.cells.at(t), facets: given.facets.at(t), gaps };
  }

  /** @param fluxIn The flux in a cell, by node, component and axis. */
  addFlux(residual: Split, fluxIn: (cell: number) => Float64Array): void {
    const { components, divergence, traces } = this;
    const { grid, facetOf, orderOf, heights } = this.facets;
    const { dimension: d, gradients, cellCount } = grid;
    const rows = this.nodes.length * components;
    const [perCell, perFacet] = [divergence.rows * components, traces[0].rows * components];
    // F ∇λ for each corner. The gradient points inwards from the opposite side, and its length is 1 / height.
    const along = new Float64Array((d + 1) * rows);
    for (let cell = 0; cell < cellCount; cell++) {
      const flux = fluxIn(cell);
      for (let v = 0; v < d; v++) {
        const x = gradients[(cell * d + v) * d];
        const y = gradients[(cell * d + v) * d + 1];
        const z = d === 3 ? gradients[(cell * d + v) * d + 2] : 0;
        for (let row = 0, at = 0; row < rows; row++, at += d) {
          const sum = x * flux[at] + y * flux[at + 1] + (d === 3 ? z * flux[at + 2] : 0);
          along[(v + 1) * rows + row] = sum;
          along[row] = (v === 0 ? 0 : along[row]) - sum;
        }
      }
      divergence.addProduct(components, 1, along, rows, residual.cells, cell * perCell);
      for (let v = 0, side = cell * (d + 1); v <= d; v++, side++) {
        const at = facetOf[side] * perFacet;
        traces[orderOf[side]].addProduct(components, heights[side], along, v * rows, residual.facets, at);
      }
    }
  }

  /** The squared L² norms of a residual, or of its difference from another, by cell and by facet. */
  squares(residual: Residual, less?: Residual): Split {
    const { rules, facets, oscillations } = this;
    const squaresIn = (where: keyof Split, measures: Float64Array): Float64Array => {
      const squares = integrateSquares(rules[where], measures, residual[where], less?.[where]);
      return oscillations[where].addSquares(squares, PER_GAP, residual.gaps[where], less?.gaps[where]);
    };
    return { cells: squaresIn("cells", facets.grid.measures), facets: squaresIn("facets", facets.measures) };
  }
}
