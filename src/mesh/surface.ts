import { GrowingArray } from "./formats/growing-array.js";
import { mergeRepeats } from "./formats/merge-repeats.js";
import { usedPoints } from "./geometry.js";
import { type Mesh, pointCount } from "./mesh.js";

export interface Facets {
  /** `dimension` point indices per facet, each facet once. */
  facets: Uint32Array;
  /** How many cells have each facet: 1 on the body's surface, 2 inside it. */
  cellCounts: Uint32Array;
}

/** The facets, on the surface or inside, whose corners are all among `points`. */
export function facetsAmong(mesh: Mesh, points: Uint32Array): Facets {
  const { dimension, cells } = mesh;
  const marked = usedPoints(points, pointCount(mesh));
  const found = new GrowingArray<Uint32Array>(Uint32Array);
  for (let first = 0; first < cells.length; first += dimension + 1) {
    let count = 0;
    for (let k = 0; k <= dimension; k++) count += marked[cells[first + k]];
    for (let opposite = 0; opposite <= dimension; opposite++) {
      if (count - marked[cells[first + opposite]] < dimension) continue;
      for (let k = 0; k <= dimension; k++) if (k !== opposite) found.push(cells[first + k]);
    }
  }
  const { simplices, indexOf } = mergeRepeats(found.toArray(), dimension);
  const cellCounts = new Uint32Array(simplices.length / dimension);
  for (let i = 0; i < indexOf.length; i++) cellCounts[indexOf[i]]++;
  return { facets: simplices, cellCounts };
}

/** The facets that `keep` accepts. It is given each one's index. */
export function filterFacets(facets: Uint32Array, dimension: number, keep: (facet: number) => boolean): Uint32Array {
  const kept = new GrowingArray<Uint32Array>(Uint32Array);
  for (let facet = 0; facet * dimension < facets.length; facet++) {
    if (keep(facet)) for (let k = 0; k < dimension; k++) kept.push(facets[facet * dimension + k]);
  }
  return kept.toArray();
}

/** The facets of the body's surface whose corners are all among `points`, laid out as in `Mesh.boundaries`. */
export function facetsWithin(mesh: Mesh, points: Uint32Array): Uint32Array {
  const { facets, cellCounts } = facetsAmong(mesh, points);
  return filterFacets(facets, mesh.dimension, (facet) => cellCounts[facet] === 1);
}
