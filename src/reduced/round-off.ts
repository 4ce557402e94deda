// Tells a field that should be zero, and holds only what the solves of the others left, from one that is merely small.
import type { OperatorData } from "../../kernels/operators.js";
import { innerProduct, largestMagnitude } from "../linalg/arrays.js";
import { hostProducts } from "../linalg/products.js";
import type { BiotModel } from "../models/biot.js";
import type { Unknowns } from "./fields.js";

/** A field is round-off at this share of the strongest one. The solves leave about a hundredth of it. */
export const ROUND_OFF = 1e-8;

/**
 * The root of each field's energy where it is largest, as a share of the strongest field's, since energies have one
 * unit. It is 1 for a field that stores none, of which nothing can be told.
 */
export function sharesOf({ system, flow }: BiotModel, states: readonly Unknowns[]): number[] {
  const times = hostProducts();
  const strength = (operators: OperatorData[], read: (state: Unknowns) => Float64Array): number => {
    const sizes = states.map((state) => largestMagnitude(read(state)));
    const x = read(states[sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b)))]);
    return Math.sqrt(Math.abs(operators.reduce((sum, operator) => sum + innerProduct(x, times(operator, x)), 0)));
  };
  const alone = (p: Float64Array, j: number): Float64Array =>
    flow.stacked(flow.valuesIn(p).map((values, k) => (k === j ? values : new Float64Array(values.length))));
  const strengths = [
    strength([system.A.operator], ({ u }) => u),
    ...flow.fields.map((_, j) => strength([system.C, system.L], ({ p }) => alone(p, j))),
  ];
  return strengths.map((own) => (own > 0 ? own / Math.max(...strengths) : 1));
}
