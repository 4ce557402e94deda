import { quadrature } from "../../kernels/forms/quadrature.js";
import { rangeOf } from "../index-arrays.js";
import { pointsOf } from "./balance-law.js";
import { GivenTerms } from "./given-terms.js";
import type { Setting } from "./setting.js";
import { Sampler } from "./tables.js";

/** By field and cell, the L² norm of the error that the elements cannot hold. */
export type Amplitudes = readonly Float64Array[];

/**
 * Turns the flow's residuals r into errors. In each cell, an error e on the cell's own scale obeys
 *
 *     storage · e' + stiffness · e = r
 *
 * and takes up the energy ∫ r e dt. Where the fluid crosses a cell quickly, that is the usual ∫ h² r² / mobility dt.
 * Where it does not, the storage bounds it, however short the steps and however small the permeability.
 */
export class HiddenErrors {
  /** By field and cell. That of a layer which cannot spread sideways, since the solid stores fluid too. */
  private readonly storage: Float64Array[];

  constructor(private readonly setting: Setting) {
    const { flow, materials } = setting.model;
    const moduli = materials.field(({ lambda, mu }) => lambda + 2 * mu);
    this.storage = flow.fields.map((_, j) =>
      moduli.map((modulus, cell) => {
        const { storage, a } = flow.capacities.of(cell);
        return storage[j] + a[j] ** 2 / modulus;
      }),
    );
  }

  /** What the initial fields miss of their formulas, and the energy of that in each cell. */
  atStart(fields: readonly Float64Array[]): { amplitudes: Amplitudes; energies: Float64Array } {
    const { model, problem, facets, degree } = this.setting;
    const { dimension: d, cellCount, measures } = facets.grid;
    const rule = quadrature(d, 2 * degree + 2);
    const sampler = new Sampler(model.pressure, 1, pointsOf(rule));
    const energies = new Float64Array(cellCount);
    const amplitudes = model.flow.fields.map((field, j) => {
      const given = typeof problem.initial === "object" ? field.keys.read(problem.initial, "pressure") : undefined;
      const place = `initial.${field.keys.keyOf("pressure")}`;
      const density = given === undefined || model.start.isSteady[j] ? undefined : field.compileValue(given, place);
      if (!density?.variesInSpace) return new Float64Array(cellCount);
      const term = { places: rangeOf(0, cellCount), density, weight: () => 1 / field.unit };
      const exact = new GivenTerms(facets, "cells", rule, 1, [term]).at(0);
      return measures.map((measure, cell) => {
        const values = sampler.values(fields[j], cell);
        const mean = rule.reduce(
          (sum, { weight }, q) => sum + weight * (exact[cell * rule.length + q] - values[q]) ** 2,
          0,
        );
        energies[cell] += this.storage[j][cell] * measure * mean;
        return Math.sqrt(measure * mean);
      });
    });
    return { amplitudes, energies };
  }

  /**
   * One step of implicit Euler, which may be infinitely long. It returns the new amplitudes, and r e in each cell.
   * @param squares Those of the residuals, by field and cell.
   */
  advance(
    before: Amplitudes,
    tau: number,
    squares: readonly Float64Array[],
    stiffness: readonly Float64Array[],
  ): { amplitudes: Amplitudes; powers: Float64Array } {
    const { storage } = this;
    const own = stiffness.map((values, j) => values.map((value, cell) => value + storage[j][cell] / tau));
    const total = own.map((values) => values.slice());
    // A network also loses an error through its exchange with another, in series with what holds that one back.
    for (const { between, coefficient } of this.setting.model.flow.links) {
      for (const [j, other] of [between, between.toReversed()]) {
        coefficient.forEach((exchange, cell) => (total[j][cell] += 1 / (1 / exchange + 1 / own[other][cell])));
      }
    }
    const powers = new Float64Array(own[0].length);
    const amplitudes = total.map((resistance, j) =>
      resistance.map((value, cell) => {
        const residual = Math.sqrt(squares[j][cell]);
        const error = value > 0 ? (residual + (storage[j][cell] / tau) * before[j][cell]) / value : 0;
        powers[cell] += residual * error;
        return error;
      }),
    );
    return { amplitudes, powers };
  }
}
