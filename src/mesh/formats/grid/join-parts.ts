// Joins the parts of a mesh that are apart only because of how it was written.
import { firstCoincident } from "../coincident-points.js";
import { rangeOf } from "../../../index-arrays.js";
import { type ElementBlock, type RawMesh, SHAPES, topDimension } from "../raw-mesh.js";

/** Points coincide if they are this close, relative to the shortest edge: each writer of a copy may round it its way. */
const COINCIDENT = 1e-3;
/** The least tolerance, relative to the largest coordinate: a few hundred roundings. */
const ROUNDING = 1e-13;

/**
 * Merges the coincident points of unconnected parts, if those are a file's pieces or its cells written one by one.
 * Other coincident points may be meant: they are the two sides of a crack.
 */
export function joinParts(mesh: RawMesh, isInPieces: boolean, notice: (message: string) => void): RawMesh {
  const partOf = connectedParts(mesh);
  const sizes = cellsPerPart(mesh.blocks, partOf);
  // deal.II and MFEM may subdivide each cell for display, all in the same way. Two halves are more likely a fault.
  const isCellByCell = sizes.length > (sizes[0] === 1 ? 1 : 2) && sizes.every((size) => size === sizes[0]);
  if (!isInPieces && !isCellByCell) return mesh;

  const largest = mesh.points.reduce((most, coordinate) => Math.max(most, Math.abs(coordinate)), 0);
  const reach = Math.max(COINCIDENT * shortestEdge(mesh), ROUNDING * largest) || 1;
  const original = firstCoincident(mesh.points, [reach, reach, reach]);
  const merged = original.map((first, point) => (partOf[first] === partOf[point] ? point : first));
  const copies = merged.reduce((count, first, point) => count + Number(first !== point), 0);
  if (copies === 0) return mesh;
  if (!isInPieces) notice(`the cells have points of their own, so ${copies} were merged with others in the same place`);
  return withPointsMerged(mesh, merged);
}

/** For each point, a point that stands for all those which elements connect it to. */
function connectedParts({ points, blocks }: RawMesh): Uint32Array {
  const parent = rangeOf(0, points.length / 3);
  const rootOf = (point: number): number => {
    while (parent[point] !== point) point = parent[point] = parent[parent[point]];
    return point;
  };
  for (const { type, nodes } of blocks) {
    for (let start = 0; start < nodes.length; start += type.nodesPerElement) {
      const root = rootOf(nodes[start]);
      for (let k = 1; k < type.nodesPerElement; k++) parent[rootOf(nodes[start + k])] = root;
    }
  }
  return parent.map((_, point) => rootOf(point));
}

/** The number of top-dimensional elements in each part that has some. */
function cellsPerPart(blocks: ElementBlock[], partOf: Uint32Array): Uint32Array {
  const dimension = topDimension(blocks);
  const sizes = new Uint32Array(partOf.length);
  for (const { type, nodes } of blocks) {
    if (SHAPES[type.shape].dimension < dimension) continue;
    for (let start = 0; start < nodes.length; start += type.nodesPerElement) sizes[partOf[nodes[start]]]++;
  }
  return sizes.filter((size) => size > 0);
}

/** The least distance, along an axis, between distinct corners of an element; 0 if there are none. */
function shortestEdge({ points, blocks }: RawMesh): number {
  let shortest = Infinity;
  for (const { type, nodes } of blocks) {
    const { corners } = SHAPES[type.shape];
    for (let start = 0; start < nodes.length; start += type.nodesPerElement) {
      for (let i = start + 1; i < start + corners; i++) {
        for (let j = start; j < i; j++) {
          let length = 0;
          for (let k = 0; k < 3; k++) {
            length = Math.max(length, Math.abs(points[3 * nodes[i] + k] - points[3 * nodes[j] + k]));
          }
          if (length > 0 && length < shortest) shortest = length;
        }
      }
    }
  }
  return shortest < Infinity ? shortest : 0;
}

/** @param merged For each point, itself or the earlier point that replaces it. */
function withPointsMerged({ points, blocks, nodeSets = {} }: RawMesh, merged: Uint32Array): RawMesh {
  const newIndex = new Uint32Array(merged.length);
  const kept = new Float64Array(points.length);
  let count = 0;
  merged.forEach((first, point) => {
    if (first === point) for (let k = 0; k < 3; k++) kept[3 * count + k] = points[3 * point + k];
    newIndex[point] = first === point ? count++ : newIndex[first];
  });
  const renumbered = (nodes: Uint32Array): Uint32Array => nodes.map((node) => newIndex[node]);
  return {
    points: kept.slice(0, 3 * count),
    blocks: blocks.map((block) => ({ ...block, nodes: renumbered(block.nodes) })),
    nodeSets: Object.fromEntries(Object.entries(nodeSets).map(([name, nodes]) => [name, renumbered(nodes)])),
  };
}
