// Linear elements on a body's cells and on a surface's alike.
import type { Host } from "../../../kernels/backend.js";
import { type Form, formKernel } from "../../../kernels/forms/form.js";
import { lagrange } from "../../../kernels/forms/lagrange.js";
import type { NodeMap, SparseMatrix } from "../../../kernels/operators.js";
import { assemble } from "../../linalg/assembly.js";
import { cross, difference, dot } from "../../mesh/geometry.js";

export interface Simplices extends NodeMap {
  /** Three coordinates per node. */
  points: Float64Array;
  measures: Float64Array;
  /** Per cell, the gradients of λ₁ … λ_d; on a surface in a frame of the cell's own. Only a mass matrix does without. */
  gradients: Float64Array;
}

export function inSpace(coordinates: Float64Array, dimension: number): Float64Array {
  const points = new Float64Array((coordinates.length / dimension) * 3);
  for (let k = 0; k < coordinates.length; k++) points[3 * Math.floor(k / dimension) + (k % dimension)] = coordinates[k];
  return points;
}

/** Segments or triangles in space. Each is laid flat with its first edge along x, which leaves ∇_Γ the plain gradient. */
export function surfaceOf(points: Float64Array, cellNodes: Uint32Array, nodesPerCell: number): Simplices {
  const measures = new Float64Array(cellNodes.length / nodesPerCell);
  const gradients = new Float64Array(measures.length * (nodesPerCell - 1) ** 2);
  for (let cell = 0, at = 0; cell < measures.length; cell++, at += nodesPerCell) {
    const first = difference(points, cellNodes[at + 1], cellNodes[at]);
    const base = Math.hypot(...first);
    if (nodesPerCell === 2) [measures[cell], gradients[cell]] = [base, 1 / base];
    else {
      const second = difference(points, cellNodes[at + 2], cellNodes[at]);
      const [along, height] = [dot(first, second) / base, Math.hypot(...cross(first, second)) / base];
      measures[cell] = (base * height) / 2;
      gradients.set([1 / base, -along / (base * height), 0, 1 / height], 4 * cell);
    }
  }
  return { points, cellNodes, nodesPerCell, nodeCount: points.length / 3, measures, gradients };
}

/** The matrix of a form, whose coefficients have a value per cell. */
export function matrixOf<Coefficient extends string>(
  host: Host,
  form: Form<Coefficient>,
  on: Simplices,
  coefficients: Record<Coefficient, Float64Array>,
): Promise<SparseMatrix> {
  const element = lagrange(on.nodesPerCell - 1, 1);
  return assemble(host, {
    kind: "element",
    kernel: formKernel(form, element, element),
    input: on,
    output: on,
    geometry: on.gradients,
    coefficients: form.coefficients.map((name) => coefficients[name].map((value, cell) => value * on.measures[cell])),
  });
}
