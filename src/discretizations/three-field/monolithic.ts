import { type SparseMatrix, strideOf } from "../../../kernels/operators.js";
import { SparseLu } from "../../linalg/direct/lu.js";
import { SCALAR, transpose } from "../../linalg/sparse.js";
import type { Unknowns } from "./model.js";
import type { System } from "./system.js";

/** Solves all three fields at once, by one factorisation. The solution is 0 on fixed entries. */
export function solveWhole({ model, matrices, free }: System, load: Unknowns): Unknowns {
  const starts = [0, free[0].length, free[0].length + free[1].length];
  const joined = (fields: Unknowns): Float64Array => Float64Array.from(fields.flatMap((field) => [...field]));
  const rows = Array.from(joined(free), () => ({ columns: [] as number[], values: [] as number[] }));
  const place = (
    top: number,
    left: number,
    { block, rowCount, rowStart, column, values }: SparseMatrix,
    sign = 1,
  ): void => {
    for (let node = 0, at = 0; node < rowCount; node++) {
      for (let k = rowStart[node]; k < rowStart[node + 1]; k++) {
        for (let j = 0; j < block.width; j++) {
          for (let i = 0; i < block.height; i++) {
            const row = rows[starts[top] + node * strideOf(block.height) + i];
            row.columns.push(starts[left] + column[k] * strideOf(block.width) + j);
            row.values.push(sign * values[at++]);
          }
        }
      }
    }
  };
  [model.stiffness, matrices.cells, matrices.facets].forEach((matrix, k) => place(k, k, matrix));
  place(0, 1, matrices.push, -1);
  place(1, 0, matrices.swelling);
  place(1, 2, matrices.drain);
  place(2, 1, transpose(matrices.drain));

  const rowStart = new Uint32Array(rows.length + 1);
  rows.forEach(({ columns }, i) => (rowStart[i + 1] = rowStart[i] + columns.length));
  const [column, values] = [
    Uint32Array.from(rows.flatMap((row) => row.columns)),
    Float64Array.from(rows.flatMap((row) => row.values)),
  ];
  const matrix = { ...SCALAR, rowCount: rows.length, columnCount: rows.length, rowStart, column, values };
  const x = new SparseLu(matrix, { free: joined(free), label: "three-field" }).solve(joined(load));
  return starts.map((start, k) => x.slice(start, starts[k + 1])) as Unknowns;
}
