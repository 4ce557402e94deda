import { spansOf } from "../case/stages.js";
import type { Case } from "../case/types.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Range } from "../sweep/ranges.js";
import type { Basis } from "./basis.js";
import type { Terms } from "./decompose.js";
import type { Sample } from "./features.js";

/** Numbers by name: the values of parameters, or the errors of fields. */
export type Values = Record<string, number>;

/** All that a reduced model is, as plain data. Its file holds just this, so a change needs a new format. */
export interface Contents {
  /** The case as it was given, but with its mesh and tables read. */
  base: Case & { mesh: Mesh };
  parameters: Record<string, Range>;
  /** The time at which the training runs ended, and their shortest step, s. */
  end: number;
  shortestStep: number;
  bases: Basis[];
  /** For each probe and field, the components of each of the field's modes and lifts there. */
  probes: Record<string, number[][][]>;
  sample: Sample;
  terms: Terms;
  /** If a given start is projected in L², and not in H¹: the mass matrix of the unknowns of p. */
  gram?: Float64Array;
  errors?: Values;
  notices: string[];
}

/** 0 for a steady run. */
export function shortestStep(time: Case["time"]): number {
  return time === "steady" ? 0 : Math.min(...spansOf(time).map(({ tau }) => tau));
}
