// The spatial matrix K(s) = [E, −Bᵀ; B, M + s A] on a backend, and ways to invert it roughly.
import type { Backend, Host, LinearOperator, Vector } from "../../../kernels/backend.js";
import { type SparseMatrix, strideOf } from "../../../kernels/operators.js";
import { SparseLu } from "../../linalg/direct/lu.js";
import { IndexList, SCALAR } from "../../linalg/sparse.js";
import { update } from "../../linalg/vectors.js";
import type { Both, Matrices } from "./assembly.js";

type Name = Exclude<keyof Matrices, "compliance">;

/** The factor that takes each matrix to order one. */
export type Scales = Record<Name, number>;
export type Operators = Record<Name, LinearOperator>;

/** Sets x to about K⁻¹ b, and to zero on fixed entries. */
export type Inverse = (b: Both<Vector>, x: Both<Vector>) => void;

export function operatorsOn(backend: Backend, matrices: Matrices, scales: Scales): Operators {
  const operators: Partial<Operators> = {};
  for (const name of Object.keys(scales) as Name[]) operators[name] = backend.operator(matrices[name], scales[name]);
  return operators as Operators;
}

/** Back substitution in [E, −Bᵀ; 0, S], where S stands for the pressure's Schur complement. */
export function triangularInverse(backend: Backend, gradient: LinearOperator, inverses: Both<LinearOperator>): Inverse {
  const force = backend.vector(gradient.rows);
  return (b, x) => {
    inverses.p.apply(b.p, x.p);
    gradient.apply(x.p, force);
    update(backend, force, 1, b.u);
    inverses.u.apply(force, x.u);
  };
}

/** @param rows The displacement's and the pressure's equations, each as its two matrices with their factors. */
export function directInverse(host: Host, rows: Both<Both<[number, SparseMatrix]>>, free: Both): Inverse {
  const offset = free.u.length;
  const count = offset + free.p.length;
  const [rowStart, columns, values] = [new Uint32Array(count + 1), new IndexList(count), [] as number[]];
  for (let row = 0; row < count; rowStart[++row] = columns.length) {
    const [entry, { u, p }] = row < offset ? [row, rows.u] : [row - offset, rows.p];
    for (const [[factor, matrix], from] of [
      [u, 0],
      [p, offset],
    ] as const) {
      const { height, width } = matrix.block;
      const [node, i] = [Math.floor(entry / strideOf(height)), entry % strideOf(height)];
      if (i >= height) continue;
      for (let k = matrix.rowStart[node]; k < matrix.rowStart[node + 1]; k++) {
        for (let j = 0; j < width; j++) {
          columns.push(from + matrix.column[k] * strideOf(width) + j);
          values.push(factor * matrix.values[(k * width + j) * height + i]);
        }
      }
    }
  }
  const whole = { rowCount: count, columnCount: count, rowStart, column: columns.toArray() };
  const load = new Float64Array(count);
  const lu = new SparseLu(
    { ...SCALAR, ...whole, values: Float64Array.from(values) },
    { free: Float64Array.from([...free.u, ...free.p]), label: "space-time" },
  );
  return (b, x) => {
    load.set(host.view(b.u));
    load.set(host.view(b.p), offset);
    const solution = lu.solve(load);
    host.write(x.u, solution.subarray(0, offset));
    host.write(x.p, solution.subarray(offset));
  };
}
