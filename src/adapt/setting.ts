import type { Compile } from "../case/expression.js";
import type { Boundary, Case } from "../case/types.js";
import { sitesOf } from "../fem/site.js";
import type { BiotModel } from "../models/biot.js";
import { Facets } from "./facets.js";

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
  return { model, problem, compile, facets, boundaries, degree, isWeighted };
}
