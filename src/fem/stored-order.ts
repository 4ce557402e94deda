import { strideOf } from "../../kernels/operators.js";
import { distinctNodes } from "./patch.js";
import type { Space } from "./space.js";

/** For each node, the first of the mesh's cells that has it. */
export function firstCells({ grid, nodeCount, nodesPerCell, cellNodes }: Space): Float64Array {
  const first = new Float64Array(nodeCount).fill(Infinity);
  cellNodes.forEach((node, k) => (first[node] = Math.min(first[node], grid.meshCell[Math.floor(k / nodesPerCell)])));
  return first;
}

/**
 * A field's entries in an order that follows from the mesh alone: node by node, by the ascending indices of the points
 * between which each lies, and the copies of a node by their first cells. The solver's own order may then change
 * without spoiling checkpoints.
 */
export function storedEntries(space: Space, components: number): Uint32Array {
  const { grid, ends, element } = space;
  const { degree } = element;
  const pointOf = new Uint32Array(grid.vertexCount);
  grid.vertexOfPoint.forEach((vertex, point) => vertex >= 0 && (pointOf[vertex] = point));
  const points = ends.map((vertex) => pointOf[vertex]);
  for (let k = 1; k < points.length; k++) {
    for (let at = k; at % degree > 0 && points[at - 1] > points[at]; at--)
      [points[at - 1], points[at]] = [points[at], points[at - 1]];
  }
  const first = firstCells(space);
  const nodes = distinctNodes(space).sort((a, b) => {
    let order = 0;
    for (let k = 0; k < degree && order === 0; k++) order = points[degree * a + k] - points[degree * b + k];
    return order || first[a] - first[b];
  });
  const stride = strideOf(components);
  return new Uint32Array(nodes.length * components).map(
    (_, k) => nodes[Math.floor(k / components)] * stride + (k % components),
  );
}
