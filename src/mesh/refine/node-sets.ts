import { concatenate, indicesWhere, selectRows } from "../../index-arrays.js";
import { mergeRepeats } from "../formats/merge-repeats.js";
import { usedPoints } from "../geometry.js";
import { type Mesh, pointCount } from "../mesh.js";
import { facetsWithin } from "../surface.js";
import { NONE } from "./bisect.js";
import { EDGE_CORNERS, type Edges, endsOfEdges } from "./edges.js";

/**
 * A node set with the midpoints of the edges that it spans. As in a boundary condition, it stands for the surface's
 * facets whose corners it holds, and for the edges from its other, loose points to further points of the set.
 * But two points with no neighbour in the set except each other are two pins, not a line; and a set that fills a
 * volume keeps filling it.
 */
export function refineNodeSet(mesh: Mesh, set: Uint32Array, edges: Edges, midpoints: Int32Array): Uint32Array {
  const points = pointCount(mesh);
  const isMember = usedPoints(set, points);
  const { ends } = edges;
  const among = indicesWhere(edges.count, (edge) => isMember[ends[2 * edge]] + isMember[ends[2 * edge + 1]] === 2);
  if (among.every((edge) => midpoints[edge] === NONE)) return set.slice();

  const pairs = selectRows(ends, 2, among);
  const neighbours = new Uint32Array(points);
  for (const point of pairs) neighbours[point]++;

  const facets = facetsWithin(mesh, set);
  const isOnFacet = usedPoints(facets, points);
  // The pairs are distinct and come first, so each edge of a facet gets the index of its pair.
  const { indexOf } = mergeRepeats(concatenate([pairs, endsOfEdges(facets, mesh.dimension)]), 2);
  const isFacetEdge = usedPoints(indexOf.subarray(among.length), among.length);
  const isVolumeEdge = edgesOfFilledCells(edges, isMember, isOnFacet);

  const spanned = among.filter((edge, k) => {
    if (midpoints[edge] === NONE) return false;
    const [a, b] = [pairs[2 * k], pairs[2 * k + 1]];
    const isLineEdge = !(isOnFacet[a] && isOnFacet[b]) && neighbours[a] + neighbours[b] > 2;
    return isFacetEdge[k] || isVolumeEdge[edge] || isLineEdge;
  });
  return concatenate([set, spanned.map((edge) => midpoints[edge])]);
}

/** 1 for each edge of a cell whose corners are all members. One must be loose, or the cell only fills a surface's fold. */
function edgesOfFilledCells({ count, cells }: Edges, isMember: Uint8Array, isOnFacet: Uint8Array): Uint8Array {
  const { size, corners, edges } = cells;
  const perCell = EDGE_CORNERS[size].length;
  const isFilled = new Uint8Array(count);
  for (let cell = 0; cell * size < corners.length; cell++) {
    let members = 0;
    let onFacets = 0;
    for (let k = cell * size; k < (cell + 1) * size; k++) {
      members += isMember[corners[k]];
      onFacets += isOnFacet[corners[k]];
    }
    if (members === size && onFacets < size) for (let k = 0; k < perCell; k++) isFilled[edges[cell * perCell + k]] = 1;
  }
  return isFilled;
}
