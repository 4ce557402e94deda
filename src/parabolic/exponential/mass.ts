import { InputError, SolverError } from "../../errors.js";
import { noise } from "../../linalg/arrays.js";
import { diagonalOfSparse } from "../../linalg/sparse.js";
import type { Stage } from "../schemes/scheme.js";
import type { LinearSolver } from "../solve/system.js";

export function unsuitableMass(cause: string): InputError {
  return new InputError("M", `the scheme "exponential" needs it positive definite, but ${cause}; use "radau"`);
}

/** Undefined in place of a `SolverError`. */
export function unlessSingular<T>(attempt: Promise<T>): Promise<T | undefined> {
  return attempt.catch((error: unknown) => {
    if (error instanceof SolverError) return undefined;
    throw error;
  });
}

/** Solves M x + Bᵀλ = load, B x = g. Throws an `InputError` if M or B does not allow that. */
export async function massSolver({ equation: { n, m, M, B }, solvers }: Stage): Promise<LinearSolver> {
  const diagonal = diagonalOfSparse(M);
  const row = diagonal.findIndex((entry) => !(entry > 0));
  if (row >= 0) throw unsuitableMass(`M[${row}][${row}] is ${diagonal[row]}${diagonal[row] ? "" : ", as if singular"}`);
  const solver = await unlessSingular(solvers.prepare({ K: M, B, label: "mass" }));
  // An iterative solver finds out only when it is used.
  const probe = noise(n).map((value, i) => value * diagonal[i]);
  if (solver && (await unlessSingular(solver.solve(probe, undefined, 1e-4)))) return solver;
  throw unsuitableMass(m > 0 ? "it is singular, or else B lacks full rank" : "it is singular");
}
