import type { LinearOperator } from "../../../kernels/backend.js";
import type { SparseMatrix } from "../../../kernels/operators.js";
import { SolverError } from "../../errors.js";
import type { Placement } from "../../linalg/preconditioner.js";
import { diagonalOfSparse, merged } from "../../linalg/sparse.js";
import { update } from "../../linalg/vectors.js";
import { fromBlocks, identityMatrix, mapEntries, rowLengths, symmetricPart, zeroMatrix } from "../matrices.js";
import { saddlePreconditioner } from "./saddle-preconditioner.js";
import { type LinearSystem, ofStage, shapeOf } from "./system.js";
import { inverseOf, lowerFactor, productOf } from "./weights.js";

/** For a system whose unknowns, and equations, are each multiplied by their scale. */
export interface Preconditioned {
  preconditioner: LinearOperator;
  scales: Float64Array;
  /** Whether the system has one stage, no constraint and a symmetric matrix. */
  isSymmetric: boolean;
}

/** Factors that give a matrix a diagonal of 1. */
function scalesFor(H: SparseMatrix, label = "linear"): Float64Array {
  const diagonal = diagonalOfSparse(H);
  const bad = diagonal.findIndex((entry) => !(entry > 0));
  if (bad < 0) return diagonal.map((entry) => 1 / Math.sqrt(entry));
  throw new SolverError(
    `The iterative method needs a positive diagonal, but the ${label} system has ${diagonal[bad]} in row ${bad}.`,
  );
}

/**
 * Divided by W, the stages are coupled by W⁻¹D ⊗ M alone. With the lower factor L of W⁻¹D in its place, they can be
 * solved in turn, each like a step of implicit Euler. That is exact for the stiffest modes, and leaves a triangle with
 * a diagonal of 1 for the smoothest.
 */
export async function preconditionerFor(placement: Placement, system: LinearSystem): Promise<Preconditioned> {
  const { backend } = placement;
  const { s, n, m } = shapeOf(system);
  const { K, B = zeroMatrix(0, n), stages: { M, D, W } = { M: zeroMatrix(n, n), D: [[0]], W: [[1]] } } = system;
  const inverseW = inverseOf(W);
  const L = lowerFactor(productOf(inverseW, D));
  const blocks = L.map((row, i) =>
    symmetricPart(
      merged([
        [row[i], M],
        [1, ofStage(K, i)],
      ]),
    ),
  );
  const [d] = blocks.map(({ part }) => scalesFor(part, system.label));
  const e = rowLengths(mapEntries(ofStage(B, 0), (value, _, j) => value * d[j])).map((length) => 1 / (length || 1));
  const scaled = (matrix: SparseMatrix, rows = d): SparseMatrix =>
    mapEntries(matrix, (value, i, j) => rows[i] * value * d[j]);

  const scales = new Float64Array(s * (n + m));
  const [inverses, mode] = [[] as LinearOperator[], d.map((scale) => 1 / scale)];
  for (let i = 0; i < s; i++) {
    scales.set(d, i * n);
    scales.set(e, s * n + i * m);
    inverses.push(await saddlePreconditioner(placement, scaled(blocks[i].part), mode, scaled(ofStage(B, i), e)));
  }
  if (s === 1 && W[0][0] === 1)
    return { preconditioner: inverses[0], scales, isSymmetric: m === 0 && blocks[0].isSymmetric };

  const [size, In, Im] = [scales.length, identityMatrix(n), identityMatrix(m)];
  const takes = inverseW.map((row, i) =>
    backend.operator(
      fromBlocks(n + m, size, [
        ...row.map((weight, j) => ({ matrix: In, top: 0, left: j * n, weight })),
        { matrix: Im, top: n, left: s * n + i * m },
      ]),
    ),
  );
  // The division by W has also mixed the multipliers.
  const puts = W.map((_, i) =>
    backend.operator(
      fromBlocks(size, n + m, [
        { matrix: In, top: i * n, left: 0 },
        ...W.map((row, j) => ({ matrix: Im, top: s * n + j * m, left: n, weight: row[i] })),
      ]),
    ),
  );
  const mass = backend.operator(fromBlocks(n + m, n + m, [{ matrix: scaled(M), top: 0, left: 0, weight: L[0][0] }]));
  const [r, z, ...inertias] = Array.from({ length: s + 1 }, () => backend.vector(n + m));
  const whole = backend.vector(size);
  const apply: LinearOperator["apply"] = (load, x) => {
    for (let i = 0; i < s; i++) {
      takes[i].apply(load, r);
      for (let j = 0; j < i; j++) update(backend, r, -L[i][j] / L[0][0], inertias[j]);
      inverses[i].apply(r, z);
      if (i < s - 1) mass.apply(z, inertias[i]);
      puts[i].apply(z, i === 0 ? x : whole);
      if (i > 0) update(backend, x, 1, whole);
    }
  };
  return { preconditioner: { rows: size, columns: size, apply }, scales, isSymmetric: false };
}
