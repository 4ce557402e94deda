import { addScaled } from "../../linalg/arrays.js";
import { type RealSchur, realSchur } from "../../linalg/real-schur.js";
import { Splines } from "../../mesh/nurbs/splines.js";
import { type Both, both } from "./assembly.js";
import { bandLu, collocation } from "./band.js";
import { gaussOn } from "./rules.js";

/** A time, and what a load's value then adds to the equations of the functions from `first` on. */
export interface Sampling {
  t: number;
  first: number;
  weights: number[];
}

/** Σⱼ matrix[i][j] · vectors[j], for each i. */
export function mix(matrix: readonly Float64Array[], vectors: readonly Float64Array[]): Float64Array[] {
  return matrix.map((row) => {
    const sum = new Float64Array(vectors[0].length);
    row.forEach((weight, j) => weight !== 0 && addScaled(sum, weight, vectors[j]));
    return sum;
  });
}

export const transposed = (rows: readonly Float64Array[]): Float64Array[] =>
  rows.map((row, j) => row.map((_, i) => rows[i][j]));

/**
 * Splines φ on equal steps of length h. The start is known, so the first has no equation and no unknown, and all
 * matrices are on the others.
 */
export class TimeAxis {
  readonly splines: Splines;
  /** T₁ = ∫ φᵢ' (φⱼ + h φⱼ') and T₃ = ∫ (φᵢ + h φᵢ') φⱼ, by rows. T₂ is T₁ᵀ. */
  readonly t1: Float64Array[];
  readonly t3: Float64Array[];
  /** The rules for ∫ (f + h f') φᵢ' and for ∫ g (φᵢ + h φᵢ'). The first is taken by parts, so that it needs no f'. */
  readonly samplings: Both<Sampling[]> = { u: [], p: [] };

  constructor(
    readonly times: readonly number[],
    degree: number,
  ) {
    const splines = (this.splines = Splines.on(times, degree));
    const h = times[1] - times[0];
    const zeros = (): Float64Array[] =>
      Array.from({ length: splines.count - 1 }, () => new Float64Array(splines.count - 1));
    [this.t1, this.t3] = [zeros(), zeros()];
    for (let first = 0; first < times.length - 1; first++) {
      for (const { t, weight } of gaussOn(times[first], times[first + 1], degree + 1)) {
        const [value, rate, bend] = [0, 1, 2].map((order) => splines.values(first, t, order));
        const upwind = value.map((entry, a) => weight * (entry + h * rate[a]));
        this.samplings.u.push({ t, first, weights: rate.map((entry, a) => weight * (entry - h * bend[a])) });
        this.samplings.p.push({ t, first, weights: upwind });
        for (let a = first === 0 ? 1 : 0; a <= degree; a++) {
          for (let b = first === 0 ? 1 : 0; b <= degree; b++) {
            this.t1[first + a - 1][first + b - 1] += rate[a] * upwind[b];
            this.t3[first + a - 1][first + b - 1] += upwind[a] * value[b];
          }
        }
      }
      for (const [t, factor] of [
        [times[first], -h],
        [times[first + 1], h],
      ])
        this.samplings.u.push({ t, first, weights: splines.values(first, t, 1).map((rate) => factor * rate) });
    }
  }

  /** The right-hand sides of one field's equations. */
  integrate(field: "u" | "p", load: (t: number) => Float64Array): Float64Array[] {
    const sums: Float64Array[] = [];
    for (const { t, first, weights } of this.samplings[field]) {
      const values = load(t);
      weights.forEach((weight, a) => addScaled((sums[first + a] ??= new Float64Array(values.length)), weight, values));
    }
    return sums.slice(1);
  }

  /** The coefficients of a vector's interpolant, without the first. */
  interpolate(value: (t: number) => Float64Array): Float64Array[] {
    const values = this.splines.abscissae().map(value);
    const [lu, line] = [collocation(this.splines), new Float64Array(values.length)];
    for (let entry = 0; entry < values[0].length; entry++) {
      for (let i = 0; i < line.length; i++) line[i] = values[i][entry];
      if (line.some((known) => known !== line[0]))
        lu.solve(line).forEach((coefficient, i) => (values[i][entry] = coefficient));
    }
    return values.slice(1);
  }

  /** The Schur form T₂⁻¹T₃ = Q R Qᵀ, and the matrices QᵀT₁⁻¹ and QᵀT₂⁻¹ that take right-hand sides to its basis. */
  decouple(): RealSchur & { toModes: Both<Float64Array[]> } {
    const { degree } = this.splines;
    const factorise = (rows: Float64Array[]): ReturnType<typeof bandLu> =>
      bandLu(
        rows.map((row, i) => {
          const first = Math.max(i - degree, 0);
          return { first, values: [...row.subarray(first, i + degree + 1)] };
        }),
      );
    // Each field's own matrix, transposed.
    const lu = { u: factorise(transposed(this.t1)), p: factorise(this.t1) };
    const { q, r } = realSchur(transposed(transposed(this.t3).map((column) => lu.u.solve(column))));
    return { q, r, toModes: both((field) => transposed(q).map((column) => lu[field].solve(column))) };
  }
}
