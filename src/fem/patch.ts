import { lagrange } from "../../kernels/forms/lagrange.js";
import type { NodeMap } from "../../kernels/operators.js";
import { InputError } from "../errors.js";
import { rangeOf } from "../index-arrays.js";
import type { Direction } from "./directions.js";
import type { Grid } from "./grid.js";
import type { Space } from "./space.js";

/** Some cells, or some facets, on which data is integrated or values are fixed. */
export interface Patch {
  dimension: number;
  /** The cell that each simplex is, or is a facet of. */
  cells: Uint32Array;
  measures: Float64Array;
  /** For facets: the cell's corner that each lies opposite to. */
  opposite?: Uint8Array;
}

export interface FacetPatch extends Patch {
  opposite: Uint8Array;
  /** Unit normals, pointing out of `cells`. */
  normals: Float64Array;
  /** Whether any facet has a cell on both sides, so that "outwards" means nothing. */
  hasInterior: boolean;
}

export function normalOf({ normals, dimension }: FacetPatch, facet: number): Direction {
  return Array.from(normals.subarray(facet * (dimension + 1), (facet + 1) * (dimension + 1)));
}

export function cellPatch(grid: Grid, cells: Uint32Array): Patch {
  const measures = new Float64Array(cells.length).map((_, k) => grid.measures[cells[k]]);
  return { dimension: grid.dimension, cells, measures };
}

export function wholePatch(grid: Grid): Patch {
  return { dimension: grid.dimension, cells: rangeOf(0, grid.cellCount), measures: grid.measures };
}

/** The sides of cells, each as its opposite corner's position in `grid.cells`, that have the given vertices. */
function sidesWith({ cells, star, dimension }: Grid, vertices: readonly number[]): number[] {
  const sides: number[] = [];
  if (vertices.includes(-1)) return sides;
  for (let k = star.first[vertices[0]]; k < star.first[vertices[0] + 1]; k++) {
    const start = star.positions[k] - (star.positions[k] % (dimension + 1));
    let [others, other] = [0, 0];
    for (let position = start; position <= start + dimension; position++) {
      if (vertices.includes(cells[position])) continue;
      others++;
      other = position;
    }
    if (others === 1) sides.push(other);
  }
  return sides;
}

/** The facets that lists of `dimension` points give, each once, but for the sides in `taken`, which it adds to. */
export function facetPatch(grid: Grid, points: Uint32Array, name: string, taken = new Set<number>()): FacetPatch {
  const { dimension: d, vertexOfPoint } = grid;
  const chosen: number[] = [];
  let hasInterior = false;
  for (let at = 0; at < points.length; at += d) {
    const vertices: number[] = [];
    for (let v = 0; v < d; v++) vertices.push(vertexOfPoint[points[at + v]]);
    const sides = sidesWith(grid, vertices);
    if (sides.length === 0)
      throw new InputError("mesh", `facet ${at / d} of boundary "${name}" is no side of any cell`);
    hasInterior ||= sides.length > 1;
    const side = Math.min(...sides);
    if (!taken.has(side)) chosen.push(side);
    taken.add(side);
  }

  const sides = Uint32Array.from(chosen).sort();
  const cells = sides.map((side) => Math.floor(side / (d + 1)));
  const opposite = new Uint8Array(sides.length).map((_, k) => sides[k] % (d + 1));
  const measures = new Float64Array(sides.length);
  const normals = new Float64Array(sides.length * d);
  cells.forEach((cell, k) => {
    // The opposite corner's barycentric gradient points inwards, and its length is one over the cell's height.
    const gradient = grid.gradientOf(cell, opposite[k]);
    const length = Math.hypot(...gradient);
    measures[k] = d * grid.measures[cell] * length;
    gradient.forEach((component, axis) => (normals[k * d + axis] = -component / length));
  });
  return { dimension: d - 1, cells, measures, opposite, normals, hasInterior };
}

/** From each of the cells, the `count` local nodes that its row of `picks` lists. */
function pickNodes(
  { cellNodes, nodesPerCell }: NodeMap,
  cells: Uint32Array,
  rows: Uint8Array,
  picks: Int32Array,
  count: number,
): Uint32Array {
  const picked = new Uint32Array(cells.length * count);
  for (let k = 0; k < cells.length; k++) {
    for (let i = 0; i < count; i++)
      picked[k * count + i] = cellNodes[cells[k] * nodesPerCell + picks[rows[k] * count + i]];
  }
  return picked;
}

/** A space's nodes on each simplex of a patch, in the order of the Lagrange element of the patch's dimension. */
export function nodesOn({ dimension, cells, opposite }: Patch, space: Space): NodeMap {
  const { lattice, degree } = space.element;
  const own = lagrange(dimension, degree).lattice;
  const keys = lattice.map((node) => node.join());
  const local = lattice[0].map((_, corner) =>
    own.map((node) => keys.indexOf((opposite ? node.toSpliced(corner, 0, 0) : node).join())),
  );
  const cellNodes = pickNodes(
    space,
    cells,
    opposite ?? new Uint8Array(cells.length),
    Int32Array.from(local.flat()),
    own.length,
  );
  return { nodeCount: space.nodeCount, nodesPerCell: own.length, cellNodes };
}

/** Each of a map's nodes once, in ascending order. */
export function distinctNodes({ nodeCount, cellNodes }: NodeMap): Uint32Array {
  const seen = new Uint8Array(nodeCount);
  for (let k = 0; k < cellNodes.length; k++) seen[cellNodes[k]] = 1;
  const nodes = new Uint32Array(nodeCount);
  let count = 0;
  for (let node = 0; node < nodeCount; node++) if (seen[node]) nodes[count++] = node;
  return nodes.slice(0, count);
}
