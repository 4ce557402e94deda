import { SparseLu } from "../../linalg/direct/lu.js";
import { toSparse } from "../../models/given-arrays.js";

/** A small dense matrix, by rows. */
export type Weights = readonly (readonly number[])[];

export function identityOf(size: number): number[][] {
  return Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => (i === j ? 1 : 0)));
}

/** Throws a `SolverError` if there is none. */
export function inverseOf(a: Weights, label?: string): number[][] {
  const lu = new SparseLu(toSparse(a, a.length, a.length, "weights"), { label });
  const columns = identityOf(a.length).map((unit) => lu.solve(Float64Array.from(unit)));
  return a.map((_, i) => columns.map((column) => column[i]));
}

export function productOf(a: Weights, b: Weights): number[][] {
  return a.map((row) => b[0].map((_, j) => row.reduce((sum, entry, k) => sum + entry * b[k][j], 0)));
}

export function scaledBy(factor: number, a: Weights): number[][] {
  return a.map((row) => row.map((entry) => factor * entry));
}
