import { indicesWhere } from "../../index-arrays.js";
import { EDGE_CORNERS, type Edges } from "./edges.js";

/** The edges of each face of a tetrahedron, as places in `EDGE_CORNERS`. The first face is also a triangle's own. */
// prettier-ignore
const FACE_EDGES = [[0, 1, 2], [0, 3, 4], [1, 3, 5], [2, 4, 5]];

/** The edges to bisect, ascending: those of the marked cells, and the longest of every triangle that has one of them. */
export function edgesToBisect(edges: Edges, marked: Uint32Array): Uint32Array {
  const { size, edges: ofCells } = edges.cells;
  const perCell = EDGE_CORNERS[size].length;
  const faces = size === 3 ? FACE_EDGES.slice(0, 1) : FACE_EDGES;
  const facesAt = EDGE_CORNERS[size].map((_, place) => faces.filter((face) => face.includes(place)));

  // Each edge's positions in `ofCells`, as a linked list.
  const firstUse = new Int32Array(edges.count).fill(-1);
  const nextUse = new Int32Array(ofCells.length);
  for (let use = 0; use < ofCells.length; use++) {
    nextUse[use] = firstUse[ofCells[use]];
    firstUse[ofCells[use]] = use;
  }

  const isChosen = new Uint8Array(edges.count);
  const pending = new Uint32Array(edges.count);
  let pendingCount = 0;
  const choose = (edge: number): void => {
    if (!isChosen[edge]) pending[pendingCount++] = edge;
    isChosen[edge] = 1;
  };
  for (const cell of marked) for (let k = 0; k < perCell; k++) choose(ofCells[cell * perCell + k]);

  while (pendingCount > 0) {
    const edge = pending[--pendingCount];
    for (let use = firstUse[edge]; use >= 0; use = nextUse[use]) {
      const place = use % perCell;
      for (const face of facesAt[place]) {
        let longest = edge;
        for (const k of face) if (edges.isLonger(ofCells[use - place + k], longest)) longest = ofCells[use - place + k];
        choose(longest);
      }
    }
  }
  return indicesWhere(edges.count, (edge) => isChosen[edge] === 1);
}
