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

/** Crout's L, whose U has a diagonal of 1. If a pivot is not positive, a multiple of the identity of the same determinant. */
export function lowerFactor(a: Weights): number[][] {
  const L = a.map((row) => [...row]);
  for (const [k, pivots] of L.entries()) {
    for (let j = k + 1; j < L.length; j++) {
      const factor = pivots[j] / pivots[k];
      for (let i = k; i < L.length; i++) L[i][j] -= factor * L[i][k];
    }
  }
  if (L.length === 1 || L.every((row, k) => row[k] > 0)) return L;
  const mean = L.reduce((product, row, k) => product * Math.abs(row[k]) ** (1 / L.length), 1);
  return scaledBy(mean, identityOf(L.length));
}
