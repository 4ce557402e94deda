// Products of splines. In every list of functions, points or elements, the first axis runs fastest.
import type { Splines } from "./splines.js";

/** A grid of points in one element, by its parameters along each axis. */
export type Stencil = readonly (readonly number[])[];

/** The functions that live in an element, at the points of a stencil. */
export interface Table {
  functions: Uint32Array;
  /** By function, then point. */
  values: Float64Array;
  /** By function, then axis, then point. */
  slopes: Float64Array;
}

export const productOf = (counts: readonly number[]): number => counts.reduce((all, count) => all * count, 1);

/** An entry's index along each axis. */
export function indicesOf(entry: number, counts: readonly number[]): number[] {
  return counts.map((count) => {
    const index = entry % count;
    entry = (entry - index) / count;
    return index;
  });
}

export function entryOf(indices: readonly number[], counts: readonly number[]): number {
  return counts.reduceRight((entry, count, k) => entry * count + indices[k], 0);
}

const ABSENT = { first: 0, count: 1, values: [[1]], slopes: [[0]] };

/** Slopes are along the parameters. */
export function tabulate(axes: readonly Splines[], stencil: Stencil): Table {
  const d = axes.length;
  const [x, y = ABSENT, z = ABSENT] = axes.map((splines, k) => {
    const first = splines.firstAt(stencil[k][0]);
    const [values, slopes] = [0, 1].map((order) => stencil[k].map((t) => splines.values(first, t, order)));
    return { first, count: splines.count, values, slopes };
  });
  const [nx, ny, nz] = [x, y, z].map(({ values }) => values[0].length);
  const points = x.values.length * y.values.length * z.values.length;
  const functions = new Uint32Array(nx * ny * nz);
  const values = new Float64Array(functions.length * points);
  const slopes = new Float64Array(values.length * d);
  for (let a = 0; a < functions.length; a++) {
    const i = a % nx;
    const j = Math.floor(a / nx) % ny;
    const k = Math.floor(a / (nx * ny));
    functions[a] = x.first + i + x.count * (y.first + j + y.count * (z.first + k));
    for (let r = 0, q = 0; r < z.values.length; r++) {
      for (let s = 0; s < y.values.length; s++) {
        const across = y.values[s][j] * z.values[r][k];
        for (let t = 0; t < x.values.length; t++, q++) {
          const along = x.values[t][i];
          values[a * points + q] = along * across;
          slopes[a * d * points + q] = x.slopes[t][i] * across;
          if (d > 1) slopes[(a * d + 1) * points + q] = along * y.slopes[s][j] * z.values[r][k];
          if (d > 2) slopes[(a * d + 2) * points + q] = along * y.values[s][j] * z.slopes[r][k];
        }
      }
    }
  }
  return { functions, values, slopes };
}
