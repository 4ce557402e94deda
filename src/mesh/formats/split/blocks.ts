import { GrowingArray } from "../growing-array.js";
import { type ElementBlock, type Shape, SHAPES } from "../raw-mesh.js";

const SIMPLICES: Shape[] = ["point", "line", "triangle", "tetrahedron"];

export function isSimplex({ type }: ElementBlock): boolean {
  return SIMPLICES.includes(type.shape);
}

export function isHigherOrder({ type }: ElementBlock): boolean {
  return type.nodesPerElement > SHAPES[type.shape].corners;
}

export function cornersOnly(block: ElementBlock): ElementBlock {
  if (!isHigherOrder(block)) return block;
  const { shape, nodesPerElement } = block.type;
  const { corners } = SHAPES[shape];
  const nodes = new Uint32Array((block.nodes.length / nodesPerElement) * corners);
  for (let from = 0, to = 0; to < nodes.length; from += nodesPerElement) {
    for (let k = 0; k < corners; k++) nodes[to++] = block.nodes[from + k];
  }
  return { ...block, type: { shape, nodesPerElement: corners }, nodes };
}

/** Replaces each element by the simplices that `split` appends, which inherit its groups and data. */
export function splitBlock(
  block: ElementBlock,
  split: (corners: number[], simplices: GrowingArray<Uint32Array>) => void,
): ElementBlock {
  const { dimension, corners: cornerCount } = SHAPES[block.type.shape];
  const count = block.nodes.length / cornerCount;
  const simplices = new GrowingArray<Uint32Array>(Uint32Array);
  const firstPart = new Uint32Array(count + 1);
  const corners = new Array<number>(cornerCount).fill(0);
  for (let element = 0; element < count; element++) {
    for (let k = 0; k < cornerCount; k++) corners[k] = block.nodes[element * cornerCount + k];
    split(corners, simplices);
    firstPart[element + 1] = simplices.length / (dimension + 1);
  }

  const partsOf = (elements: Uint32Array): Uint32Array => {
    const parts = new GrowingArray<Uint32Array>(Uint32Array);
    for (const element of elements) {
      for (let part = firstPart[element]; part < firstPart[element + 1]; part++) parts.push(part);
    }
    return parts.toArray();
  };
  const inherited = (values: Float64Array): Float64Array => {
    const width = values.length / count;
    const copies = new Float64Array(width * firstPart[count]);
    for (let element = 0; element < count; element++) {
      for (let part = firstPart[element]; part < firstPart[element + 1]; part++) {
        for (let k = 0; k < width; k++) copies[part * width + k] = values[element * width + k];
      }
    }
    return copies;
  };
  return {
    type: { shape: SIMPLICES[dimension], nodesPerElement: dimension + 1 },
    nodes: simplices.toArray(),
    groups: block.groups.map(({ name, elements }) => ({
      name,
      elements: elements === "all" ? "all" : partsOf(elements),
    })),
    data: Object.fromEntries(Object.entries(block.data ?? {}).map(([name, values]) => [name, inherited(values)])),
  };
}
