// Close to the inverse of [H Bᵀ; B 0], where H has a diagonal of about 1 and B has rows of length 1.
import type { LinearOperator } from "../../../kernels/backend.js";
import type { SparseMatrix } from "../../../kernels/operators.js";
import { indicesWhere, rangeOf } from "../../index-arrays.js";
import { combination, innerProduct } from "../../linalg/arrays.js";
import { multigrid, type Placement, polynomialInverse } from "../../linalg/preconditioner.js";
import { diagonalOfSparse, merged, product, transpose } from "../../linalg/sparse.js";
import { chain, update, vectorOf, weightedSum } from "../../linalg/vectors.js";
import { toSparse } from "../../models/given-arrays.js";
import { diagonalMatrix, picking, submatrix, times } from "../matrices.js";
import { operatorOf } from "./operators.js";
import { inverseOf } from "./weights.js";

/** A longer row would fill BᵀB, and joins unknowns that are not neighbours. */
const LONGEST_LOCAL = 100;
/** The weight of BᵀB beside H. More would help the multipliers' block, and harm multigrid. */
const PENALTY = 1;

/** Picks some rows' entries from a vector of all unknowns and then all multipliers. */
function multipliersOf({ rowCount, columnCount: n }: SparseMatrix, rows: Uint32Array): SparseMatrix {
  return picking(
    rows.map((row) => n + row),
    n + rowCount,
  );
}

/**
 * Rows that each touch a few neighbours, such as a trace's, by an augmented Lagrangian. With a penalty no larger than
 * the diagonal, H + ρBᵀB is still fit for multigrid, and the inverse of its Schur complement is within constants of
 * ρ + (BBᵀ)⁻¹ on every mesh.
 */
async function withLocalRows(
  placement: Placement,
  H: SparseMatrix,
  mode: Float64Array,
  B: SparseMatrix,
  rows: Uint32Array,
): Promise<LinearOperator> {
  const { host, backend } = placement;
  const [n, size] = [H.rowCount, H.rowCount + B.rowCount];
  const local = submatrix(B, rows);
  const localT = transpose(local);
  const operator =
    rows.length > 0
      ? merged([
          [1, H],
          [PENALTY, product(host, localT, local)],
        ])
      : H;
  const problem = { operator, free: new Float64Array(n).fill(1), modes: [mode] };
  const cycle = await multigrid(placement, problem, diagonalOfSparse(operator));
  if (size === n) return cycle;

  const pick = picking(rangeOf(0, n), size);
  const [takeU, putU] = [pick, transpose(pick)].map((matrix) => backend.operator(matrix));
  if (rows.length === 0) return chain(backend, [takeU, cycle, putU]);
  const pickRows = multipliersOf(B, rows);
  const [takeG, putMultiplier, force] = [pickRows, transpose(pickRows), localT].map((matrix) =>
    operatorOf(backend, matrix),
  );
  const gram = await polynomialInverse(placement, product(host, local, localT));
  const [g, pull, f, u, part, whole] = [rows.length, rows.length, n, n, n, size].map((length) =>
    backend.vector(length),
  );
  return {
    rows: size,
    columns: size,
    apply(load, x) {
      takeG.apply(load, g);
      gram.apply(g, pull);
      // λ = −(ρ + (BBᵀ)⁻¹) g, and then u from (H + ρBᵀB) u = f + Bᵀ(ρ g − λ).
      update(backend, pull, -PENALTY, g, -1);
      putMultiplier.apply(pull, x);
      update(backend, pull, PENALTY, g, -1);
      force.apply(pull, part);
      takeU.apply(load, f);
      update(backend, f, 1, part);
      cycle.apply(f, u);
      putU.apply(u, whole);
      update(backend, x, 1, whole);
    },
  };
}

/** A few long rows, such as a mean value's, by their dense Schur complement. `inner` knows nothing of them. */
async function withLongRows(
  { backend, label }: Placement,
  inner: LinearOperator,
  B: SparseMatrix,
  rows: Uint32Array,
): Promise<LinearOperator> {
  const [n, size] = [B.columnCount, inner.rows];
  const long = { ...submatrix(B, rows), columnCount: size };
  const responses: Float64Array[] = [];
  const [longT, work] = [transpose(long), backend.vector(size)];
  for (const [k, row] of rows.entries()) {
    const load = vectorOf(backend, times(longT, new Float64Array(rows.length).fill(1, k, k + 1)));
    inner.apply(load, work);
    responses.push((await backend.read(work)).fill(-1, n + row, n + row + 1));
    load.release();
  }
  // Row k holds the change that makes up for a unit gap in constraint k, and leaves the other gaps alone.
  const schurT = responses.map((response) => [...times(long, response)]);
  const remedies = inverseOf(schurT, label).map((weights) => combination(weights, responses));
  const remedy = operatorOf(backend, transpose(toSparse(remedies, rows.length, size, "B")));
  const gap = weightedSum(backend, [
    [1, backend.operator(multipliersOf(B, rows))],
    [-1, { rows: rows.length, columns: size, apply: (_, y) => value.apply(work, y) }],
  ]);
  const [value, correction] = [operatorOf(backend, long), chain(backend, [gap, remedy])];
  return {
    rows: size,
    columns: size,
    apply(load, x) {
      inner.apply(load, work);
      correction.apply(load, x);
      update(backend, x, 1, work);
    },
  };
}

/**
 * @param H Symmetric, and definite at least on the kernel of B.
 * @param mode What a constant has become in these units.
 */
export async function saddlePreconditioner(
  placement: Placement,
  H: SparseMatrix,
  mode: Float64Array,
  B: SparseMatrix,
): Promise<LinearOperator> {
  const isLong = (row: number): boolean => B.rowStart[row + 1] - B.rowStart[row] > LONGEST_LOCAL;
  const [long, local] = [true, false].map((kind) => indicesWhere(B.rowCount, (row) => isLong(row) === kind));
  if (long.length === 0) return withLocalRows(placement, H, mode, B, local);
  // A long row may be all that keeps H from floating. A spring at one of its entries stands in for it, which costs
  // about one iteration.
  const springs = new Float64Array(H.rowCount);
  if (innerProduct(mode, times(H, mode)) < 1e-7 * innerProduct(mode, mode))
    for (const row of long) springs[B.column[(B.rowStart[row] + B.rowStart[row + 1]) >> 1]] = 1;
  const held = merged([
    [1, H],
    [1, diagonalMatrix(springs)],
  ]);
  return withLongRows(placement, await withLocalRows(placement, held, mode, B, local), B, long);
}
