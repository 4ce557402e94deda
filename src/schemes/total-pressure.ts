// The block preconditioner of a solid whose u holds a total pressure: one block for the displacement, one for that.
import type { Backend, LinearOperator } from "../../kernels/backend.js";
import { type SparseMatrix, strideOf } from "../../kernels/operators.js";
import { rangeOf } from "../index-arrays.js";
import { assemble } from "../linalg/assembly.js";
import { EnergyBasis } from "../linalg/basis.js";
import { plusProjection } from "../linalg/constraints.js";
import { type Placement, polynomialInverse } from "../linalg/preconditioner.js";
import { transpose } from "../linalg/sparse.js";
import { chain, multiply, update, vectorOf, weightedSum } from "../linalg/vectors.js";
import type { TotalPressure } from "./system.js";

/** Each costs a pass over u in every iteration. Of more pieces, the smaller ones share the last. */
const MOST_PIECES = 6;

/** 1 on the entries of u that hold the total pressure, of all pieces or of some. */
export function totalPressureMask(
  { entries }: TotalPressure,
  length: number,
  isIn = (_node: number) => true,
): Float64Array {
  const mask = new Float64Array(length);
  entries.forEach((entry, node) => (mask[entry] = Number(isIn(node))));
  return mask;
}

/** The free entries of the displacement itself. */
export function freeDisplacement(totalPressure: TotalPressure, free: Float64Array): Float64Array {
  const mask = totalPressureMask(totalPressure, free.length);
  return free.map((isFree, i) => isFree * (1 - mask[i]));
}

/** Takes the total pressure out of u, and puts it back. */
export function totalPressurePart(
  backend: Backend,
  { entries, energy }: TotalPressure,
  length: number,
): LinearOperator[] {
  const width = strideOf(energy.kind === "element" ? energy.kernel.input.components : 1);
  const values = new Float64Array(entries.length * width);
  entries.forEach((entry, node) => (values[node * width + (entry % width)] = 1));
  const pick: SparseMatrix = {
    kind: "sparse",
    block: { height: 1, width },
    rowCount: entries.length,
    columnCount: length / width,
    rowStart: rangeOf(0, entries.length + 1),
    column: entries.map((entry) => entry / width),
    values,
  };
  return [pick, transpose(pick)].map((matrix) => backend.operator(matrix));
}

/**
 * A uniform total pressure in a piece that cannot change its volume meets only 1/λ, far less than the mass matrix
 * of 1/2μ expects. MINRES would take it for converged, so the span of these pressures is solved for by itself.
 */
function uniformPressures(
  backend: Backend,
  totalPressure: TotalPressure,
  whole: LinearOperator,
  solid: LinearOperator,
): EnergyBasis {
  const { rows, columns } = whole;
  const mask = vectorOf(backend, totalPressureMask(totalPressure, rows));
  const work = [mask, ...Array.from({ length: 3 }, () => backend.vector(rows))];
  const [, image, response, dilation] = work;
  // M + G A₀⁻¹ Gᵀ, with the solid's preconditioner for A₀⁻¹.
  const basis = new EnergyBasis(backend, {
    rows,
    columns,
    apply(q, y) {
      whole.apply(q, image);
      solid.apply(image, response);
      whole.apply(response, dilation);
      update(backend, dilation, -1, image);
      multiply(backend, y, mask, dilation);
    },
  });
  const { pieceOf } = totalPressure;
  const sizes: number[] = [];
  for (const piece of pieceOf) sizes[piece] = (sizes[piece] ?? 0) + 1;
  const largest = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, MOST_PIECES - 1);
  // All of them first, since a clamped body as a whole is the softest case, and differences would lose it in f32.
  const groups = [() => true, ...largest.slice(0, sizes.length - 1).map((k) => (node: number) => pieceOf[node] === k)];
  for (const isIn of groups) {
    const uniform = vectorOf(backend, totalPressureMask(totalPressure, rows, isIn));
    basis.include(uniform);
    uniform.release();
  }
  for (const vector of work) vector.release();
  return basis;
}

/**
 * @param whole The indefinite operator.
 * @param solid A preconditioner for A₀ that leaves zeros on the total pressure.
 */
export async function withTotalPressure(
  placement: Placement,
  totalPressure: TotalPressure,
  whole: LinearOperator,
  solid: LinearOperator,
): Promise<LinearOperator> {
  const { host, backend } = placement;
  const [take, put] = totalPressurePart(backend, totalPressure, whole.rows);
  const mass = await polynomialInverse(placement, await assemble(host, totalPressure.schur));
  const blocks = weightedSum(backend, [
    [1, solid],
    [1, chain(backend, [take, mass, put])],
  ]);
  return plusProjection(backend, blocks, uniformPressures(backend, totalPressure, whole, solid));
}
