import type { SparseMatrix } from "../../../kernels/operators.js";
import type { Subdivision } from "./subdivision.js";

/**
 * The nodal decomposition on a curve: hat functions that carry the same flux through all of a coarse cell. Their
 * stiffness is that of the coefficient's harmonic mean there.
 */
export function harmonicHats({ coarse, fine, firstChild, hats }: Subdivision, coefficient: Float64Array): SparseMatrix {
  const values = hats.values.slice();
  for (let cell = 0; cell < coarse.measures.length; cell++) {
    const [first, end] = firstChild.subarray(cell, cell + 2);
    let [whole, passed] = [0, 0];
    for (let child = first; child < end; child++) whole += fine.measures[child] / coefficient[child];
    for (let child = first; child < end - 1; child++) {
      passed += fine.measures[child] / coefficient[child];
      const node = fine.cellNodes[2 * child + 1];
      for (let k = hats.rowStart[node]; k < hats.rowStart[node + 1]; k++)
        values[k] = hats.column[k] === coarse.cellNodes[2 * cell + 1] ? passed / whole : 1 - passed / whole;
    }
  }
  return { ...hats, values };
}
