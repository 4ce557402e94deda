import type { Backend, Host, LinearOperator } from "../../kernels/backend.js";
import type { OperatorData, SparseMatrix } from "../../kernels/operators.js";
import { SolverError } from "../errors.js";
import { coarsen } from "./aggregation.js";
import { noise } from "./arrays.js";
import { assemble, diagonalOf } from "./assembly.js";
import { inverseFactor } from "./cholesky.js";
import { type Freedom, withSprings } from "./constraints.js";
import { largestEigenvalue } from "./lanczos.js";
import { additiveLevel, chebyshevFactors, multiplicativeLevel, type Smoother } from "./multigrid.js";
import { ILL_CONDITIONED } from "./solver.js";
import { diagonalOfSparse, transpose } from "./sparse.js";
import { chain, diagonalOperator, vectorOf } from "./vectors.js";

/** A symmetric operator that is positive definite on its free entries, with what multigrid needs to know of it. */
export interface DefiniteProblem extends Freedom {
  operator: OperatorData;
  /** Vectors of little energy, such as rigid motions. Default: the constant. */
  modes?: readonly Float64Array[];
  /** The same form on a space of lower degree, whose free vectors prolong to free vectors. */
  lower?: { problem: DefiniteProblem; prolongation: SparseMatrix };
}

/** Where a preconditioner is set up, where it runs, and the factor on the operator that it inverts there. */
export interface Placement {
  host: Host;
  backend: Backend;
  scale: number;
  /** Names the system in errors. */
  label?: string;
}

/** The unknowns at which a dense factor becomes cheaper than one more level. */
const DIRECT_SIZE = 200;
/** Lanczos comes from below, and a smoother must not overshoot at the top of the spectrum. */
const RADIUS_MARGIN = 1.1;
/** The Jacobi step of a V-cycle, times the spectral radius. */
const SMOOTHING = 1.8;
/** The weight of the Jacobi step that is added to a correction of lower degree. */
const ADDED_WEIGHT = 0.7;

/** Chebyshev's steps on each level of a thorough cycle, and the share of its spectrum that they cover. */
const THOROUGH = chebyshevFactors(2, 8);
/** The same for a mass matrix, whose whole spectrum they cover. */
const MASS_SMOOTHER = chebyshevFactors(3, 8);

function invert(diagonal: Float64Array, free?: Float64Array): Float64Array {
  const inverse = new Float64Array(diagonal.length);
  for (let i = 0; i < inverse.length; i++) if (diagonal[i] > 0) inverse[i] = (free ? free[i] : 1) / diagonal[i];
  return inverse;
}

export function jacobi(
  { backend, scale }: Placement,
  { free }: DefiniteProblem,
  diagonal: Float64Array,
): LinearOperator {
  return diagonalOperator(backend, vectorOf(backend, invert(diagonal, free), 1 / scale));
}

/** Of the matrix times its inverse diagonal. Each step reads back, so the host stands in for a backend with a queue. */
async function spectralRadius(
  { host, backend, scale }: Placement,
  matrix: OperatorData,
  onBackend: LinearOperator,
  inverseDiagonal: Float64Array,
): Promise<number> {
  const [on, copy] = backend.queued ? [host, host.operator(matrix, scale)] : [backend, undefined];
  const weights = vectorOf(on, inverseDiagonal, 1 / scale);
  const start = noise(inverseDiagonal.length);
  for (let i = 0; i < start.length; i++) start[i] *= inverseDiagonal[i] > 0 ? Math.sqrt(scale / inverseDiagonal[i]) : 0;
  const radius = await largestEigenvalue(on, copy ?? onBackend, diagonalOperator(on, weights), start, { fewest: 10 });
  copy?.release();
  weights.release();
  return radius;
}

function directLevel({ backend, scale }: Placement, factor: SparseMatrix): LinearOperator {
  const halves = [factor, transpose(factor)].map((half) => backend.operator(half, 1 / Math.sqrt(scale)));
  return chain(backend, halves);
}

async function algebraicCycle(
  placement: Placement,
  matrix: SparseMatrix,
  modes: readonly Float64Array[],
  isThorough: boolean,
  free?: Float64Array,
): Promise<LinearOperator> {
  const { host, backend, scale } = placement;
  const inverseDiagonal = invert(diagonalOfSparse(matrix), free);
  if (matrix.rowCount * matrix.block.height <= DIRECT_SIZE) {
    const { factor, isDefinite } = inverseFactor(matrix, inverseDiagonal);
    // Aggregates may repeat each other, but on the problem's own level a row left out would go unsolved.
    if (free && !isDefinite)
      throw new SolverError(
        `The ${placement.label ?? "linear"} system is singular or not positive definite, to working precision. ${ILL_CONDITIONED}`,
      );
    return directLevel(placement, factor);
  }

  const operator = backend.operator(matrix, scale);
  const radius = await spectralRadius(placement, matrix, operator, inverseDiagonal);
  const next = coarsen(host, matrix, inverseDiagonal, radius, modes);
  // No node has a strong neighbour, so the matrix is all but diagonal.
  if (next.matrix.rowCount === 0) return diagonalOperator(backend, vectorOf(backend, inverseDiagonal, 1 / scale));
  const correction = chain(backend, [
    backend.operator(next.restriction),
    await algebraicCycle(placement, next.matrix, next.modes, isThorough),
    backend.operator(next.prolongation),
  ]);
  const weights = vectorOf(backend, inverseDiagonal, 1 / (RADIUS_MARGIN * radius * scale));
  return multiplicativeLevel(backend, { operator, weights, factors: isThorough ? THOROUGH : [SMOOTHING] }, correction);
}

/** Steps whose factors are meant for a spectrum that ends at 1. */
async function smootherOf(
  placement: Placement,
  data: OperatorData,
  inverseDiagonal: Float64Array,
  factors: readonly number[],
): Promise<Smoother> {
  const { backend, scale } = placement;
  const operator = backend.operator(data, scale);
  const radius = await spectralRadius(placement, data, operator, inverseDiagonal);
  return { operator, factors, weights: vectorOf(backend, inverseDiagonal, 1 / (RADIUS_MARGIN * radius * scale)) };
}

/** Close to the inverse of a mass matrix. */
export async function polynomialInverse(placement: Placement, mass: SparseMatrix): Promise<LinearOperator> {
  const smoother = await smootherOf(placement, mass, invert(diagonalOfSparse(mass)), MASS_SMOOTHER);
  return multiplicativeLevel(placement.backend, smoother);
}

/**
 * Multigrid through the lower degrees, then by smoothed aggregation.
 * @param isThorough Whether all levels smooth twice before and after their correction. Less costs CG less in all on
 * quadratic elements, but not MINRES, nor higher degrees.
 */
export async function multigrid(
  placement: Placement,
  problem: DefiniteProblem,
  diagonal: Float64Array,
  isThorough = problem.lower?.problem.lower !== undefined,
): Promise<LinearOperator> {
  const { host, backend, scale } = placement;
  const { free, lower, operator, modes = [free] } = problem;
  if (!lower)
    return algebraicCycle(placement, withSprings(await assemble(host, operator), problem), modes, isThorough, free);

  const lowerDiagonal = lower.problem.lower ? await diagonalOf(host, lower.problem.operator) : diagonal;
  const correction = chain(backend, [
    backend.operator(transpose(lower.prolongation)),
    await multigrid(placement, lower.problem, lowerDiagonal, isThorough),
    backend.operator(lower.prolongation),
  ]);
  const inverseDiagonal = invert(diagonal, free);
  if (!isThorough) return additiveLevel(backend, vectorOf(backend, inverseDiagonal, ADDED_WEIGHT / scale), correction);
  return multiplicativeLevel(backend, await smootherOf(placement, operator, inverseDiagonal, THOROUGH), correction);
}
