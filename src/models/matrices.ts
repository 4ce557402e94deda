import type { SparseMatrix } from "../../kernels/operators.js";
import { show } from "../case/wording.js";
import { InputError } from "../errors.js";
import { rangeOf } from "../index-arrays.js";
import { type Digest, digestOf, logarithms } from "../linalg/digest.js";
import { diagonalOfSparse, merged, transpose, weightedTotal } from "../linalg/sparse.js";
import type { System } from "../schemes/system.js";

/** Compressed sparse rows: row i holds `values[k]` in column `columns[k]`, for `rowStart[i] ≤ k < rowStart[i + 1]`. */
export interface CsrMatrix {
  rowStart: ArrayLike<number>;
  columns: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** Dense rows, or sparse ones. */
export type Matrix = readonly ArrayLike<number>[] | CsrMatrix;

/** A vector that is constant, or a function of time. */
export type TimeVector = ArrayLike<number> | ((t: number) => ArrayLike<number>);

/**
 * A u − Dᵀp = f(t), D u' + C p' + B p = g(t), with fixed values already eliminated.
 * A is symmetric positive definite; B and C are symmetric and semi-definite.
 */
export interface Matrices {
  A: Matrix;
  /** A function of u, where the permeability depends on it. */
  B: Matrix | ((u: Float64Array) => Matrix);
  C: Matrix;
  D: Matrix;
  /** What `fixed-stress` adds to C, times its `stabilization`. Default: a diagonal as large as D A⁻¹ Dᵀ. */
  L?: Matrix;
  /** How many of the last entries of p are temperatures, for the schemes that split flow from heat. Default 0. */
  temperatures?: number;
  /** Default 0. */
  f?: TimeVector;
  g?: TimeVector;
  /** As in a case. Default: a pressure of 0. */
  initial?: { pressure: TimeVector } | "steady" | "undrained";
}

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

function numbers(values: unknown, length: number | undefined, place: string): Float64Array {
  if (!isList(values)) throw new InputError(place, `must be a list of numbers, not ${show(values)}`);
  if (length !== undefined && values.length !== length) {
    throw new InputError(place, `needs ${length} entries, but has ${values.length}`);
  }
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i]))
      throw new InputError(`${place}[${i}]`, `${show(values[i])} is not a finite number`);
  }
  return Float64Array.from(values as ArrayLike<number>);
}

function rowCountOf(matrix: Matrix | undefined, name: string): number {
  const count = isList(matrix) ? matrix.length : (matrix?.rowStart?.length ?? 0) - 1;
  if (count > 0) return count;
  throw new InputError(name, "must be a list of rows, or {rowStart, columns, values}, with at least one row");
}

function compress(rows: readonly ArrayLike<number>[], columnCount: number, name: string): CsrMatrix {
  const csr = { rowStart: [0], columns: [] as number[], values: [] as number[] };
  rows.forEach((row, i) => {
    numbers(row, columnCount, `${name}[${i}]`).forEach((value, j) => {
      if (value === 0) return;
      csr.columns.push(j);
      csr.values.push(value);
    });
    csr.rowStart.push(csr.values.length);
  });
  return csr;
}

function toSparse(matrix: Matrix, rowCount: number, columnCount: number, name: string): SparseMatrix {
  const given = rowCountOf(matrix, name);
  if (given !== rowCount) throw new InputError(name, `needs ${rowCount} rows, but has ${given}`);
  const csr = "rowStart" in matrix ? matrix : compress(matrix, columnCount, name);
  const starts = numbers(csr.rowStart, undefined, `${name}.rowStart`);
  if (starts.some((start, i) => !Number.isInteger(start) || (i === 0 ? start !== 0 : start < starts[i - 1]))) {
    throw new InputError(`${name}.rowStart`, "must be whole numbers that start at 0 and never fall");
  }
  const columns = numbers(csr.columns, starts[rowCount], `${name}.columns`);
  const stray = columns.findIndex((column) => !Number.isInteger(column) || column < 0 || column >= columnCount);
  if (stray >= 0)
    throw new InputError(`${name}.columns[${stray}]`, `must be a whole number from 0 to ${columnCount - 1}`);
  const values = numbers(csr.values, columns.length, `${name}.values`);
  const pattern = { rowCount, columnCount, rowStart: Uint32Array.from(starts), column: Uint32Array.from(columns) };
  return merged([[1, { kind: "sparse", block: { height: 1, width: 1 }, ...pattern, values }]]);
}

function toSymmetric(given: Matrix, size: number, name: string): SparseMatrix {
  const matrix = toSparse(given, size, size, name);
  const diagonal = diagonalOfSparse(matrix);
  const bad = diagonal.findIndex((entry) => entry < 0 || (entry === 0 && name === "A"));
  if (bad >= 0) throw new InputError(name, `is not positive: its diagonal entry ${bad} is ${diagonal[bad]}`);
  const { rowStart, column, values } = weightedTotal([
    [1, matrix],
    [-1, transpose(matrix)],
  ]);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      if (Math.abs(values[k]) <= 1e-10 * Math.sqrt(diagonal[row] * diagonal[column[k]])) continue;
      throw new InputError(name, `is not symmetric: entries (${row}, ${column[k]}) and (${column[k]}, ${row}) differ`);
    }
  }
  return matrix;
}

/** The diagonal of D diag(A)⁻¹ Dᵀ. */
function diagonalResponse(A: SparseMatrix, D: SparseMatrix): SparseMatrix {
  const stiffness = diagonalOfSparse(A);
  const values = new Float64Array(D.rowCount);
  for (let row = 0; row < D.rowCount; row++) {
    for (let k = D.rowStart[row]; k < D.rowStart[row + 1]; k++)
      values[row] += D.values[k] ** 2 / stiffness[D.column[k]];
  }
  const rowStart = rangeOf(0, D.rowCount + 1);
  return { ...D, columnCount: D.rowCount, rowStart, column: rowStart.slice(0, -1), values };
}

function loadOf(load: TimeVector | undefined, length: number, name: string): (t: number) => Float64Array {
  if (typeof load === "function") return (t) => numbers(load(t), length, `${name}(${t})`);
  const constant = load === undefined ? new Float64Array(length) : numbers(load, length, name);
  return () => constant;
}

function stackOf(temperatures = 0, length: number): System["stack"] {
  if (!Number.isInteger(temperatures) || temperatures < 0 || temperatures >= length)
    throw new InputError("temperatures", `must be a whole number from 0 to ${length - 1}, not ${show(temperatures)}`);
  const fieldOf = new Uint8Array(length).fill(1, length - temperatures);
  return temperatures === 0 ? undefined : { count: 2, fieldOf, heat: 1 };
}

/** Checks a user's matrices and makes a system of them. */
export function matrixSystem({ initial, ...given }: Matrices): System {
  const [n, m] = [rowCountOf(given.A, "A"), rowCountOf(given.D, "D")];
  const [A, D] = [toSymmetric(given.A, n, "A"), toSparse(given.D, m, n, "D")];
  const flow = given.B;
  const matrixAt = (u: Float64Array): SparseMatrix =>
    typeof flow === "function" ? toSymmetric(flow(u.slice()), m, "B(u)") : toSymmetric(flow, m, "B");
  const [B, C, L] = [
    matrixAt(new Float64Array(n)),
    toSymmetric(given.C, m, "C"),
    given.L ? toSymmetric(given.L, m, "L") : diagonalResponse(A, D),
  ];
  const open = diagonalOfSparse(
    weightedTotal(
      (initial === "steady" ? [B] : initial === "undrained" ? [C, L] : [B, C, L]).map((matrix) => [1, matrix]),
    ),
  ).indexOf(0);
  if (open >= 0) throw new InputError(initial ? "initial" : "C", `nothing determines entry ${open} of the pressure`);
  const isNamed = initial === "steady" || initial === "undrained";
  const pressure = isNamed ? undefined : initial === undefined ? new Float64Array(m) : initial?.pressure;
  const pressureAt = typeof pressure === "function" ? loadOf(pressure, m, "initial.pressure") : undefined;
  const start = isNamed ? initial : (pressureAt?.(0) ?? numbers(pressure, m, "initial.pressure"));
  return {
    A: { operator: A, free: new Float64Array(n).fill(1) },
    B: [B],
    permeability: typeof flow === "function" ? { matrixAt } : undefined,
    stack: stackOf(given.temperatures, m),
    C,
    D,
    Dt: transpose(D),
    L,
    freePressure: new Float64Array(m).fill(1),
    unknowns: n + m,
    f: loadOf(given.f, n, "f"),
    g: loadOf(given.g, m, "g"),
    impose: () => undefined,
    initial: start,
    pressureAt,
    isLOnlyAShape: !given.L,
    storage() {
      const [u, p] = [rangeOf(0, n), rangeOf(0, m)];
      const digest = ({ rowStart, column, values }: SparseMatrix): Digest =>
        digestOf(...[rowStart, column].map((indices) => indices.map((index) => index % 97)), logarithms(values));
      const matrices = Object.entries({ A, B, C, D, ...(given.L && { L }) }).map(([name, matrix]): [string, Digest] => [
        `matrix ${name}`,
        digest(matrix),
      ]);
      return {
        u,
        p,
        parts: {
          size: `${n} ${m}`,
          ...Object.fromEntries(matrices),
          start: typeof start === "string" ? start : digestOf(start),
        },
      };
    },
  };
}
