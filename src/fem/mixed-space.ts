// Spaces for a vector field and a scalar one that are solved for together.
import type { NodeMap } from "../../kernels/operators.js";
import { selectRows } from "../index-arrays.js";
import type { Space } from "./space.js";

/** The space whose functions may jump between cells of different parts: each part has nodes of its own. */
export function brokenSpace(space: Space, partOfCell: ArrayLike<number>): Space {
  const { nodesPerCell, element, ends } = space;
  const cellNodes = new Uint32Array(space.cellNodes.length);
  // Each node keeps a linked list of its copies.
  const newest = new Int32Array(space.nodeCount).fill(-1);
  const [older, partOf] = [0, 1].map(() => new Int32Array(cellNodes.length));
  const originals = new Uint32Array(cellNodes.length);
  let nodeCount = 0;
  space.cellNodes.forEach((node, position) => {
    const part = partOfCell[Math.floor(position / nodesPerCell)];
    let copy = newest[node];
    while (copy >= 0 && partOf[copy] !== part) copy = older[copy];
    if (copy < 0) {
      copy = nodeCount++;
      originals[copy] = node;
      partOf[copy] = part;
      older[copy] = newest[node];
      newest[node] = copy;
    }
    cellNodes[position] = copy;
  });
  return { ...space, nodeCount, cellNodes, ends: selectRows(ends, element.degree, originals.subarray(0, nodeCount)) };
}

/** Two spaces in one numbering. */
export interface MixedSpace {
  /** Its `guests` are the other space's nodes, in their order. */
  host: Space & { guests: Uint32Array };
  guest: NodeMap;
  /** In each cell, the host's nodes and then the guest's. */
  both: NodeMap;
}

/** What a guest has for its ends. */
const NO_VERTEX = 2 ** 32 - 1;

/** Numbers the nodes of both as the cells reach them, since a thread owns a range of nodes. */
export function mixedSpace(host: Space, guest: Space): MixedSpace {
  const { cellCount } = host.grid;
  const nodeCount = host.nodeCount + guest.nodeCount;
  const nodesPerCell = host.nodesPerCell + guest.nodesPerCell;
  const cellNodes = new Uint32Array(cellCount * nodesPerCell);
  const parts = [host, guest].map((space) => ({ space, numbers: new Uint32Array(space.nodeCount).fill(nodeCount) }));
  for (let cell = 0, next = 0, position = 0; cell < cellCount; cell++) {
    for (const { space, numbers } of parts) {
      for (let k = cell * space.nodesPerCell; k < (cell + 1) * space.nodesPerCell; k++) {
        const node = space.cellNodes[k];
        if (numbers[node] === nodeCount) numbers[node] = next++;
        cellNodes[position++] = numbers[node];
      }
    }
  }
  const [hostMap, guestMap] = parts.map(({ space, numbers }) => ({
    nodeCount,
    nodesPerCell: space.nodesPerCell,
    cellNodes: space.cellNodes.map((node) => numbers[node]),
  }));
  const { degree } = host.element;
  const ends = new Uint32Array(degree * nodeCount).fill(NO_VERTEX);
  host.ends.forEach((vertex, k) => (ends[degree * parts[0].numbers[Math.floor(k / degree)] + (k % degree)] = vertex));
  return {
    host: { ...host, ...hostMap, ends, guests: parts[1].numbers },
    guest: guestMap,
    both: { nodeCount, nodesPerCell, cellNodes },
  };
}
