import { SparseLu } from "../../linalg/direct/lu.js";
import { SCALAR } from "../../linalg/sparse.js";
import type { Splines } from "../../mesh/nurbs/splines.js";

/** The factors of a matrix whose rows are runs of values, each from its `first` column. */
export function bandLu(rows: readonly { first: number; values: readonly number[] }[]): SparseLu {
  const rowStart = new Uint32Array(rows.length + 1);
  rows.forEach(({ values }, i) => (rowStart[i + 1] = rowStart[i] + values.length));
  return new SparseLu({
    ...SCALAR,
    rowCount: rows.length,
    columnCount: rows.length,
    rowStart,
    column: Uint32Array.from(rows.flatMap(({ first, values }) => values.map((_, k) => first + k))),
    values: Float64Array.from(rows.flatMap(({ values }) => values)),
  });
}

/** It solves for the coefficients of the spline that takes given values at the abscissae. */
export function collocation(splines: Splines): SparseLu {
  return bandLu(
    splines.abscissae().map((t) => {
      const first = splines.firstAt(t);
      return { first, values: splines.values(first, t) };
    }),
  );
}
