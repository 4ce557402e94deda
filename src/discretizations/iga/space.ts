import type { SparseLu } from "../../linalg/direct/lu.js";
import type { Mapped, Patch } from "../../mesh/nurbs/patch.js";
import { Splines } from "../../mesh/nurbs/splines.js";
import { indicesOf, productOf, type Stencil, type Table, tabulate } from "../../mesh/nurbs/tensor.js";
import { collocation } from "./band.js";

/** One of a patch's sides: where the parameter along an axis is least (0) or greatest (1). */
export interface Side {
  axis: number;
  end: number;
}

/** Interpolation by the functions on a side, or by all. */
export interface Interpolation {
  functions: number[];
  coefficientsOf(value: (x: readonly number[]) => number): Float64Array;
}

/**
 * Scalar splines on a patch's elements, nowhere smoother than the patch. From the patch's degree on they are its own
 * NURBS, raised in degree and with knots inserted, and so hold all linear fields. Below it they are B-splines.
 */
export class SplineSpace {
  readonly axes: Splines[];
  readonly counts: number[];
  readonly count: number;
  private readonly collocations: SparseLu[];
  private readonly abscissae: number[][];
  private readonly weights?: Float64Array;

  constructor(
    readonly patch: Patch,
    readonly degree: number,
    continuity = Infinity,
  ) {
    this.axes = patch.axes.map(({ degree: own, knots }, k) =>
      Splines.on(patch.breaks[k], degree, (at) => {
        const repeats = knots.filter((knot) => knot === at).length;
        return repeats > 0 ? Math.min(continuity, own - repeats) : continuity;
      }),
    );
    this.counts = this.axes.map(({ count }) => count);
    this.count = productOf(this.counts);
    this.collocations = this.axes.map(collocation);
    this.abscissae = this.axes.map((splines) => splines.abscissae());
    if (
      patch.weights.some((weight) => weight !== patch.weights[0]) &&
      patch.axes.every((own) => own.degree <= degree)
    ) {
      // The denominator lies in the finer space, so interpolating it gives what knot insertion would.
      this.weights = this.solve(new Float64Array(this.count).map((_, i) => this.anchorOf(i).weight));
    }
  }

  /** Slopes are along x, y and z. */
  tabulate(stencil: Stencil, mapped: readonly Mapped[]): Table {
    const { weights } = this;
    const table = tabulate(this.axes, stencil);
    const { functions, values, slopes } = table;
    const [d, points, along] = [stencil.length, mapped.length, [0, 0, 0]];
    for (let q = 0; q < points; q++) {
      const { weight, weightSlopes, inverse } = mapped[q];
      for (let a = 0; a < functions.length; a++) {
        const factor = weights ? weights[functions[a]] / weight : 1;
        const value = (values[a * points + q] *= factor);
        for (let k = 0; k < d; k++)
          along[k] = factor * slopes[(a * d + k) * points + q] - (weights ? value * weightSlopes[k] : 0);
        for (let c = 0; c < d; c++)
          slopes[(a * d + c) * points + q] =
            along[0] * inverse[c] + along[1] * inverse[3 + c] + along[2] * inverse[6 + c];
      }
    }
    return table;
  }

  interpolation(side?: Side): Interpolation {
    const { counts, weights } = this;
    const all = Array.from({ length: this.count }, (_, i) => i);
    const functions = side ? all.filter((i) => this.isOn(side, i)) : all;
    const anchors = functions.map((i) => this.anchorOf(i)).map(({ x, weight }) => ({ x, weight }));
    return {
      functions,
      coefficientsOf: (value) => {
        const values = Float64Array.from(anchors, ({ x, weight }) => value(x) * (weights ? weight : 1));
        this.solve(values, side ? counts.with(side.axis, 1) : counts);
        return weights ? values.map((entry, k) => entry / weights[functions[k]]) : values;
      },
    };
  }

  isOn({ axis, end }: Side, i: number): boolean {
    const { counts } = this;
    return Math.floor(i / productOf(counts.slice(0, axis))) % counts[axis] === end * (counts[axis] - 1);
  }

  private anchorOf(i: number): Mapped {
    return this.patch.at(indicesOf(i, this.counts).map((index, k) => this.abscissae[k][index]));
  }

  /** Turns values at a grid of abscissae into B-spline coefficients in place, an axis at a time. */
  private solve(values: Float64Array, counts = this.counts): Float64Array {
    counts.forEach((count, axis) => {
      if (count === 1) return;
      const [stride, line] = [productOf(counts.slice(0, axis)), new Float64Array(count)];
      for (let start = 0; start < values.length; start++) {
        if (Math.floor(start / stride) % count > 0) continue;
        const solved = this.collocations[axis].solve(line.map((_, i) => values[start + i * stride]));
        solved.forEach((value, i) => (values[start + i * stride] = value));
      }
    });
    return values;
  }
}
