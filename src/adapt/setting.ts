import type { Compile } from "../case/expression.js";
import type { Boundary, Case } from "../case/types.js";
import { sitesOf } from "../fem/site.js";
import type { BiotModel } from "../models/biot.js";
import { Facets } from "../fem/facets.js";
import type { Interpolation } from "./space-oscillation.js";

/** What the parts of an estimator share. */
export interface Setting {
  model: BiotModel;
  problem: Case;
  compile: Compile;
  facets: Facets;
  /** The case's conditions, with their sides. */
  boundaries: { boundary: Boundary; sides: Uint32Array; place: string }[];
  /** Of the stress and of the fluid content, as polynomials in a cell. */
  degree: number;
  /** What the model makes of loads and sources. */
  loads: Interpolation;
  isWeighted: boolean;
}

export function settingOf(model: BiotModel, problem: Case, compile: Compile, isWeighted: boolean): Setting {
  const { displacement, pressure } = model;
  const facets = new Facets(pressure.grid);
  const boundaries = (problem.boundaries ?? []).map((boundary, k) => {
    const sides = sitesOf(pressure.grid, [boundary.on].flat()).flatMap(({ patch }) => [...facets.sidesIn(patch)]);
    return { boundary, sides: Uint32Array.from(sides), place: `boundaries[${k}]` };
  });
  const degree = Math.max(displacement.element.degree - 1, pressure.element.degree);
  // A rule reads no value on the rim of a cell, where a formula may jump.
  const isByRule = problem.quadrature !== undefined || displacement.element.degree > 2;
  const loads = { degree: Math.max(displacement.element.degree, 2), shrink: isByRule ? 0.9 : 1 };
  return { model, problem, compile, facets, boundaries, degree, loads, isWeighted };
}
