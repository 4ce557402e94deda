// The matrices that write a field of lower degree, with some components, in a space's nodes.
import { tidier } from "../../kernels/forms/tidy.js";
import type { SparseMatrix } from "../../kernels/operators.js";
import type { Space } from "./space.js";

/** A linear field is the mean of a node's ends. */
export function embeddingOfLinear(space: Space, components: number): SparseMatrix {
  const { grid, element, ends, nodeCount, guests = [] } = space;
  const { degree } = element;
  // Vertices too get several shares, and guests zeros, since rows of one length are the fastest to run through.
  const rowStart = new Uint32Array(nodeCount + 1);
  for (let node = 0; node <= nodeCount; node++) rowStart[node] = degree * node;
  const values = new Float64Array(ends.length).fill(1 / degree);
  const column = guests.length > 0 ? ends.slice() : ends;
  for (const node of guests) {
    values.fill(0, degree * node, degree * (node + 1));
    column.copyWithin(degree * node, degree * (node - 1), degree * node);
  }
  const block = { height: components, width: components, scalar: true };
  return { kind: "sparse", block, rowCount: nodeCount, columnCount: grid.vertexCount, rowStart, column, values };
}

/** Any other is evaluated in one of each node's cells. */
export function embeddingOf(lower: Space, space: Space, components: number): SparseMatrix {
  const { element, nodeCount, nodesPerCell, cellNodes } = space;
  const tidy = tidier();
  const shares = element.nodes.map((lambda) =>
    lower.element.values(lambda).flatMap((value, j) => (tidy(value) === 0 ? [] : [{ j, value }])),
  );
  const positionOf = new Int32Array(nodeCount).fill(-1);
  cellNodes.forEach((node, position) => (positionOf[node] = position));
  const sharesAt = (position: number): (typeof shares)[number] => (position < 0 ? [] : shares[position % nodesPerCell]);
  const rowStart = new Uint32Array(nodeCount + 1);
  positionOf.forEach((position, node) => (rowStart[node + 1] = rowStart[node] + sharesAt(position).length));
  const [column, values] = [new Uint32Array(rowStart[nodeCount]), new Float64Array(rowStart[nodeCount])];
  positionOf.forEach((position, node) =>
    sharesAt(position).forEach(({ j, value }, k) => {
      column[rowStart[node] + k] = lower.cellNodes[Math.floor(position / nodesPerCell) * lower.nodesPerCell + j];
      values[rowStart[node] + k] = value;
    }),
  );
  const block = { height: components, width: components, scalar: true };
  return { kind: "sparse", block, rowCount: nodeCount, columnCount: lower.nodeCount, rowStart, column, values };
}
