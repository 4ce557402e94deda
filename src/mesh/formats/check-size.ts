import { LIMITS, within } from "../../limits.js";
import { type ElementBlock, type RawMesh, type Shape, SHAPES, topDimension } from "./raw-mesh.js";

/** What a sound element is split into. */
const SIMPLICES: Partial<Record<Shape, number>> = { quadrilateral: 2, pyramid: 2, wedge: 3, hexahedron: 6 };

const elementsIn = ({ type, nodes }: ElementBlock): number => nodes.length / type.nodesPerElement;
const partsOfEach = ({ type }: ElementBlock): number => SIMPLICES[type.shape] ?? 1;

/** Holds the mesh that a file would make to the limits. It can be far larger than the file. */
export function checkSize({ points, blocks }: RawMesh, name: string): void {
  const dimension = topDimension(blocks);
  /** By dimension. Every array is filled up for all simplices of its dimension. */
  const layers = [0, 1, 2, 3].map(() => ({ simplices: 0, widths: new Map<string, number>() }));
  let members = 0;
  for (const block of blocks) {
    const count = elementsIn(block);
    if (count === 0) continue;
    const layer = layers[SHAPES[block.type.shape].dimension];
    layer.simplices += count * partsOfEach(block);
    for (const [key, { length }] of Object.entries(block.data ?? {})) {
      layer.widths.set(key, Math.max(layer.widths.get(key) ?? 0, length / count));
    }
    for (const { elements } of block.groups)
      members += (elements === "all" ? count : elements.length) * partsOfEach(block);
  }
  let values = 0;
  for (const { simplices, widths } of layers) for (const width of widths.values()) values += width * simplices;

  within(LIMITS.points, points.length / 3, name);
  within(LIMITS.cells, layers[dimension].simplices, name);
  within(LIMITS.members, members, name);
  within(LIMITS.values, values, name);
}
