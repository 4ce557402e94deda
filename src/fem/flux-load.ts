import { strideOf } from "../../kernels/operators.js";
import type { Space } from "./space.js";

/** Fills a tensor with a row per component, entry 3c + axis, at a point of a cell in barycentric coordinates. */
export type TensorField = (cell: number, lambda: readonly number[], tensor: Float64Array) => void;

/**
 * Points of equal weight that integrate a linear tensor against the gradients of that degree. They lie inside the
 * cell, so a formula with a jump between two layers is read on the right side of it.
 */
function pointsFor(dimension: number, degree: number): number[][] {
  const corners = Array.from({ length: dimension + 1 }, (_, corner) => corner);
  if (degree === 1) return [corners.map(() => 1 / (dimension + 1))];
  const far = (dimension + 2 - Math.sqrt(dimension + 2)) / ((dimension + 1) * (dimension + 2));
  return corners.map((near) => corners.map((corner) => (corner === near ? 1 - dimension * far : far)));
}

/** ∫ tensor : ∇v over some cells, for each test function v. */
export function fluxLoad(space: Space, components: number, field: TensorField, cells: Iterable<number>): Float64Array {
  const { grid, element, cellNodes, nodesPerCell, nodeCount } = space;
  const { dimension: d, gradients, measures } = grid;
  const stride = strideOf(components);
  const points = pointsFor(d, element.degree);
  const slopes = points.map((lambda) =>
    Float64Array.from(lambda.slice(1).flatMap((_, v) => element.slopes(lambda, 0, v + 1))),
  );
  const load = new Float64Array(nodeCount * stride);
  const tensor = new Float64Array(9);
  for (const cell of cells) {
    for (let point = 0; point < points.length; point++) {
      field(cell, points[point], tensor);
      for (let v = 0; v < d; v++) {
        for (let c = 0; c < components; c++) {
          let along = 0;
          for (let axis = 0; axis < d; axis++) along += tensor[3 * c + axis] * gradients[(cell * d + v) * d + axis];
          along *= measures[cell] / points.length;
          for (let i = 0; i < nodesPerCell; i++) {
            load[cellNodes[cell * nodesPerCell + i] * stride + c] += along * slopes[point][v * nodesPerCell + i];
          }
        }
      }
    }
  }
  return load;
}
