import { gaussJacobi } from "../../../kernels/forms/quadrature.js";
import { memo } from "../../../kernels/memo.js";
import type { Mapped, Patch } from "../../mesh/nurbs/patch.js";
import { indicesOf, type Stencil } from "../../mesh/nurbs/tensor.js";
import type { Side } from "./space.js";

/** Points of the exact geometry, and the length, area or volume that each stands for. */
export interface Rule {
  stencil: Stencil;
  mapped: Mapped[];
  measures: Float64Array;
}

const unitRules = new Map<number, ReturnType<typeof gaussJacobi>>();

/** Gauss's rule on an interval. */
export function gaussOn(low: number, high: number, count: number): { t: number; weight: number }[] {
  const unit = memo(unitRules, count, () => gaussJacobi(count, 0));
  return unit.map(({ t, weight }) => ({ t: low + t * (high - low), weight: weight * (high - low) }));
}

/** Outwards, with three entries. */
export function normalAt({ inverse }: Mapped, { axis, end }: Side): number[] {
  const gradient = inverse.slice(3 * axis, 3 * axis + 3);
  const length = Math.hypot(...gradient);
  return gradient.map((entry) => ((2 * end - 1) * entry) / length);
}

/** Gauss's rule with so many points along each axis, in an element or on its face on a side. */
export function ruleOn(patch: Patch, element: number, count: number, side?: Side): Rule {
  const lines = indicesOf(element, patch.cells).map((i, k) => {
    const breaks = patch.breaks[k];
    return k === side?.axis ? [{ t: breaks[i + side.end], weight: 1 }] : gaussOn(breaks[i], breaks[i + 1], count);
  });
  const stencil = lines.map((line) => line.map(({ t }) => t));
  const [mapped, counts] = [patch.on(stencil), lines.map(({ length }) => length)];
  const measures = Float64Array.from(mapped, (at, q) => {
    patch.requireUnfolded(at);
    const across = side ? Math.hypot(...at.inverse.slice(3 * side.axis, 3 * side.axis + 3)) : 1;
    return indicesOf(q, counts).reduce((all, i, k) => all * lines[k][i].weight, Math.abs(at.determinant) * across);
  });
  return { stencil, mapped, measures };
}

export function ruleAt(patch: Patch, parameters: readonly number[]): Rule {
  const stencil = parameters.map((t) => [t]);
  return { stencil, mapped: patch.on(stencil), measures: Float64Array.of(1) };
}

/** The weighted sums of products of x's rows with y's, by x's row and then y's. A row has a value per weight. */
export function gram(x: Float64Array, y: Float64Array, weights: Float64Array): Float64Array {
  const points = weights.length;
  const [rows, columns] = [x.length / points, y.length / points];
  const [products, row] = [new Float64Array(rows * columns), new Float64Array(points)];
  for (let i = 0; i < rows; i++) {
    for (let q = 0; q < points; q++) row[q] = x[i * points + q] * weights[q];
    for (let j = x === y ? i : 0; j < columns; j++) {
      let sum = 0;
      for (let q = 0, at = j * points; q < points; q++) sum += row[q] * y[at + q];
      products[i * columns + j] = sum;
      if (x === y) products[j * columns + i] = sum;
    }
  }
  return products;
}
