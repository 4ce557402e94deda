import { InputError } from "../../errors.js";
import { boundsOfCells } from "../geometry.js";
import type { Mesh } from "../mesh.js";
import { GrowingArray } from "./growing-array.js";
import { mergeRepeats } from "./merge-repeats.js";
import { type ElementBlock, type ElementType, type RawMesh, SHAPES } from "./raw-mesh.js";

/** A 2D mesh may be this thick, relative to its width: rotating one into a plane leaves rounding errors. */
const FLATNESS = 1e-9;

const SAVE_THE_BODY = "Gmsh saves only what is in a physical group once there is one, so the body needs a group too";

/** Makes cells and regions of a file's top-dimensional elements, and boundaries of the groups one dimension lower. */
export function buildMesh(raw: RawMesh, name: string): Mesh {
  const blocksOf = (dimension: number): ElementBlock[] =>
    raw.blocks.filter(({ type, nodes }) => SHAPES[type.shape].dimension === dimension && nodes.length > 0);
  const dimension = blocksOf(3).length > 0 ? 3 : 2;
  const cellBlocks = blocksOf(dimension);
  if (cellBlocks.length === 0) {
    throw new InputError(name, `the mesh has no triangles or tetrahedra. Mesh it in 2D or 3D. ${SAVE_THE_BODY}`);
  }
  const facetBlocks = blocksOf(dimension - 1).filter(({ groups }) => groups.length > 0);
  requireStraightSimplices(cellBlocks, name);
  requireStraightSimplices(facetBlocks, name);

  const cells = gatherSimplices(cellBlocks, dimension + 1);
  const facets = gatherSimplices(facetBlocks, dimension);
  return {
    dimension,
    points: dimension === 3 ? raw.points : flatten(raw.points, cells.simplices, name),
    cells: cells.simplices,
    regions: Object.fromEntries(cells.groups),
    boundaries: Object.fromEntries(
      facets.groups.map(([group, members]) => [group, select(facets.simplices, dimension, members)]),
    ),
  };
}

function isCurved({ shape, nodesPerElement }: ElementType): boolean {
  return nodesPerElement > SHAPES[shape].corners;
}

function isSimplex({ shape }: ElementType): boolean {
  return SHAPES[shape].corners === SHAPES[shape].dimension + 1;
}

function requireStraightSimplices(blocks: ElementBlock[], name: string): void {
  const refused = blocks.map(({ type }) => type).filter((type) => isCurved(type) || !isSimplex(type));
  if (refused.length === 0) return;

  const kinds = refused.map(
    (type) => (isCurved(type) ? `higher-order (${type.nodesPerElement}-node) ` : "") + SHAPES[type.shape].plural,
  );
  const remedies = [];
  if (refused.some(isCurved)) remedies.push("at order 1 (Gmsh: -order 1)");
  if (!refused.every(isSimplex)) remedies.push("with triangles or tetrahedra only (Gmsh: no Recombine)");
  throw new InputError(
    name,
    `the mesh has ${[...new Set(kinds)].join(" and ")}, which are not supported. Mesh it again ${remedies.join(" and ")}`,
  );
}

interface GroupedSimplices {
  simplices: Uint32Array;
  /** Each group's simplices, in ascending order and once each. */
  groups: [name: string, members: Uint32Array][];
}

function gatherSimplices(blocks: ElementBlock[], vertices: number): GroupedSimplices {
  const { simplices, indexOf } = mergeRepeats(concatenateNodes(blocks), vertices);
  const groups = new Map<string, GrowingArray<Uint32Array>>();
  let first = 0;
  for (const block of blocks) {
    const count = block.nodes.length / vertices;
    for (const { name, elements } of block.groups) {
      const members = groups.get(name) ?? new GrowingArray<Uint32Array>(Uint32Array);
      groups.set(name, members);
      if (elements === "all") for (let i = 0; i < count; i++) members.push(indexOf[first + i]);
      else for (let i = 0; i < elements.length; i++) members.push(indexOf[first + elements[i]]);
    }
    first += count;
  }
  return { simplices, groups: Array.from(groups, ([name, members]) => [name, sortDistinct(members.toArray())]) };
}

function concatenateNodes(blocks: ElementBlock[]): Uint32Array {
  const all = new Uint32Array(blocks.reduce((total, { nodes }) => total + nodes.length, 0));
  let next = 0;
  for (const { nodes } of blocks) {
    all.set(nodes, next);
    next += nodes.length;
  }
  return all;
}

function sortDistinct(indices: Uint32Array): Uint32Array {
  const isAscending = indices.every((index, i) => i === 0 || indices[i - 1] < index);
  return isAscending ? indices : indices.sort().filter((index, i) => i === 0 || indices[i - 1] !== index);
}

function select(simplices: Uint32Array, vertices: number, members: Uint32Array): Uint32Array {
  const selected = new Uint32Array(members.length * vertices);
  for (let i = 0; i < members.length; i++) {
    for (let k = 0; k < vertices; k++) selected[i * vertices + k] = simplices[members[i] * vertices + k];
  }
  return selected;
}

/** Drops the coordinate that is constant over the triangles, and keeps the other two in their order. */
function flatten(points: Float64Array, triangles: Uint32Array, name: string): Float64Array {
  const { min, max } = boundsOfCells(points, 3, triangles);
  const extents = max.map((high, axis) => high - min[axis]);
  const tolerance = FLATNESS * Math.max(...extents);
  const normal = extents.findLastIndex((extent) => extent <= tolerance);
  if (normal < 0) {
    throw new InputError(
      name,
      "the mesh is a curved or tilted surface in 3D: it has triangles but no tetrahedra. A 2D mesh must be " +
        `parallel to the xy, xz or yz plane. For a solid, mesh the volume (gmsh -3). ${SAVE_THE_BODY}`,
    );
  }
  return points.filter((_, i) => i % 3 !== normal);
}
