import { quadrature } from "../../kernels/forms/quadrature.js";
import { strideOf } from "../../kernels/operators.js";
import type { Space } from "./space.js";

/** Fills a tensor with a row per component, entry 3c + axis, at a point of a cell in barycentric coordinates. */
export type TensorField = (cell: number, lambda: readonly number[], tensor: Float64Array) => void;

/** ∫ tensor : ∇v over some cells, for each test function v. */
export function fluxLoad(space: Space, components: number, field: TensorField, cells: Iterable<number>): Float64Array {
  const { grid, element, cellNodes, nodesPerCell, nodeCount } = space;
  const { dimension: d, gradients, measures } = grid;
  const stride = strideOf(components);
  // Exact for a tensor of the gradients' degree. The points lie inside the cell, so a formula with a jump between two
  // layers is read on the right side of it.
  const points = quadrature(d, 2 * (element.degree - 1));
  const slopes = points.map(({ lambda }) => element.slopesFromFirst(lambda));
  const load = new Float64Array(nodeCount * stride);
  const tensor = new Float64Array(9);
  for (const cell of cells) {
    for (let point = 0; point < points.length; point++) {
      field(cell, points[point].lambda, tensor);
      for (let v = 0; v < d; v++) {
        for (let c = 0; c < components; c++) {
          let along = 0;
          for (let axis = 0; axis < d; axis++) along += tensor[3 * c + axis] * gradients[(cell * d + v) * d + axis];
          along *= measures[cell] * points[point].weight;
          for (let i = 0; i < nodesPerCell; i++) {
            load[cellNodes[cell * nodesPerCell + i] * stride + c] += along * slopes[point][v * nodesPerCell + i];
          }
        }
      }
    }
  }
  return load;
}
