import type { Backend, LinearOperator } from "../../kernels/backend.js";
import { type SparseMatrix, strideOf } from "../../kernels/operators.js";
import { EnergyBasis } from "./basis.js";
import { ConjugateGradient } from "./cg.js";
import type { IterationLimits } from "./batches.js";
import { assign, chain, diagonalOperator, update, vectorOf, weightedSum } from "./vectors.js";

/** The vectors on which an equation is solved. */
export interface Freedom {
  /** 1 on free entries; 0 on fixed ones and on padding. */
  free: Float64Array;
  /** Where some node slides askew to the axes: each node's orthogonal projection on the motions left to it. */
  slides?: SparseMatrix;
  /** Orthonormal motions of otherwise fixed entries, each free as a whole. */
  ties?: readonly Float64Array[];
}

/** The springs that stand in for slides, as a multiple of their nodes' own stiffness. From 1 to 4 do as well. */
const SPRING = 2;
/** A tie's response is a difference of two fields that each hold far more energy than it does. */
const TIE_ACCURACY = { relative: 1e-4, absolute: 0 };

/** Whether zeros on the fixed entries, which arithmetic keeps exactly, are not all that makes a vector free. */
export function needsProjecting({ slides, ties = [] }: Freedom): boolean {
  return slides !== undefined || ties.length > 0;
}

/** The sum of an operator and W Wᵀ, for a basis W. */
function plusProjection(backend: Backend, operator: LinearOperator, basis: EnergyBasis): LinearOperator {
  const { rows, columns } = operator;
  return weightedSum(backend, [
    [1, operator],
    [1, { rows, columns, apply: (x, y) => basis.project(x, y) }],
  ]);
}

/** The orthogonal projection on the free vectors. */
export function projector(backend: Backend, { free, slides, ties = [] }: Freedom): LinearOperator {
  const nodeByNode = slides ? backend.operator(slides) : diagonalOperator(backend, vectorOf(backend, free));
  if (ties.length === 0) return nodeByNode;
  const basis = new EnergyBasis(backend, { ...nodeByNode, apply: (x, y) => assign(backend, y, 1, x) });
  for (const tie of ties) {
    backend.write(basis.candidate, tie);
    basis.accept();
  }
  return plusProjection(backend, nodeByNode, basis);
}

/**
 * The matrix with a spring on each direction that a slide forbids. Multigrid needs no more: a spring as stiff as its
 * node's cells costs as much energy as moving that node back would.
 */
export function withSprings(matrix: SparseMatrix, { free, slides }: Freedom): SparseMatrix {
  if (!slides) return matrix;
  const { rowCount, rowStart, column, block } = matrix;
  const [d, stride] = [block.height, strideOf(block.height)];
  const values = matrix.values.slice();
  for (let node = 0; node < rowCount; node++) {
    const at = column.indexOf(node, rowStart[node]) * d * d;
    let spring = 0;
    for (let i = 0; i < d; i++) spring += (SPRING * values[at + i * (d + 1)]) / d;
    for (let k = 0; k < d * d; k++) {
      const identity = k % (d + 1) === 0 ? free[node * stride + (k % d)] : 0;
      values[at + k] += spring * (identity - slides.values[node * d * d + k]);
    }
  }
  return { ...matrix, values };
}

/**
 * Makes a preconditioner that knows only of fixed entries into one for all the free vectors. Each tie gets the field
 * that follows it with the least energy, which is orthogonal to the rest and so is solved for exactly.
 */
export async function confine(
  backend: Backend,
  operator: LinearOperator,
  preconditioner: LinearOperator,
  { slides, ties = [] }: Freedom,
  limits: IterationLimits,
): Promise<LinearOperator> {
  const sliding = slides && backend.operator(slides);
  const untied = sliding ? chain(backend, [sliding, preconditioner, sliding]) : preconditioner;
  if (ties.length === 0) return untied;

  const solver = new ConjugateGradient(backend, operator, untied, limits);
  const basis = new EnergyBasis(backend, operator);
  const [motion, force, response] = Array.from({ length: 3 }, () => backend.vector(operator.rows));
  for (const tie of ties) {
    backend.write(motion, tie);
    operator.apply(motion, force);
    await solver.apply(force, response, TIE_ACCURACY);
    update(backend, motion, -1, response);
    basis.include(motion);
  }
  for (const vector of [motion, force, response]) vector.release();
  return plusProjection(backend, untied, basis);
}
