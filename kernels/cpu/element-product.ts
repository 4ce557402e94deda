import { memo } from "../memo.js";
import { cellCountOf, type ElementOperator, type NodeMap, sizeOf, strideOf } from "../operators.js";
import { elementRoutine, ON_CUT } from "./element-routine.js";
import type { Heap } from "./heap.js";
import type { Lanes } from "./lanes.js";
import type { Machine } from "./machine.js";
import { type Product, scrapOffset, TABLE_WORDS } from "./product.js";

/** A part owns the nodes in [first, end), and visits the batches listed at an address. */
interface Share {
  first: number;
  end: number;
  address: number;
  count: number;
}

/** For each batch of cells, a bit per part that owns one of its nodes. */
function partsByBatch({ cellNodes, nodesPerCell }: NodeMap, lanes: number, nodesPerPart: number): Int32Array {
  const perBatch = nodesPerCell * lanes;
  const masks = new Int32Array(Math.ceil(cellNodes.length / perBatch));
  for (let batch = 0, k = 0; batch < masks.length; batch++) {
    let mask = 0;
    for (const end = Math.min(k + perBatch, cellNodes.length); k < end; k++) mask |= 1 << (cellNodes[k] / nodesPerPart);
    masks[batch] = mask;
  }
  // Node 0, of the cells that fill the last batch, is the first part's.
  if (cellNodes.length % perBatch > 0) masks[masks.length - 1] |= 1;
  return masks;
}

/** Stores values that are given cell after cell as batches with a cell to a lane, and returns their address. */
function interleave(heap: Heap, { count, bytes, precision }: Lanes, values: Float64Array, cells: number): number {
  const perCell = values.length / cells;
  const address = heap.allocate(16 * Math.ceil(cells / count) * perCell);
  const batches = heap[precision].subarray(address / bytes);
  for (let cell = 0, from = 0; cell < cells; cell++) {
    const to = (cell - (cell % count)) * perCell + (cell % count);
    for (let i = 0; i < perCell; i++) batches[to + i * count] = values[from++];
  }
  return address;
}

/**
 * Lays element operators out for their routines. Operators share their connectivity and geometry.
 *
 * Each part owns a range of output nodes and visits every batch of cells that touches one, sending what belongs
 * to other parts to its scrap. Cells along the cuts are computed twice, but threads need no locks or colours.
 */
export class ElementProducts {
  private readonly shares = new Map<NodeMap, Share[]>();
  private readonly geometries = new Map<Float64Array, number>();

  constructor(
    private readonly machine: Machine,
    private readonly lanes: Lanes,
  ) {}

  make(operator: ElementOperator, scale: number): Product {
    const { machine, lanes } = this;
    const { heap } = machine;
    const { kernel, input, output, geometry, coefficients } = operator;
    const program = machine.program(`${kernel.name}_${lanes.precision}`, (r) => elementRoutine(r, lanes, kernel));
    const cells = cellCountOf(output);

    // The cells that fill the last batch have node 0 throughout, and coefficients of 0.
    const [inputNodes, outputNodes] = [input, output].map(({ cellNodes, nodesPerCell }) =>
      heap.constant(cellNodes, 16 * nodesPerCell),
    );
    const geometryAt = memo(this.geometries, geometry, () => interleave(heap, lanes, geometry, cells));
    const coefficientsAt = coefficients.map((values) => heap.reals(values, lanes.precision, scale));
    const shares = memo(this.shares, output, () => this.share(output));

    const nodeBytes = strideOf(kernel.output.components) * lanes.bytes;
    const rows = new Uint32Array(TABLE_WORDS * shares.length);
    shares.forEach(({ first, end, address, count }, part) => {
      const owned = [first * nodeBytes, (end - first) * nodeBytes, scrapOffset(sizeOf(operator).rows, lanes, part)];
      const data = [inputNodes, outputNodes, geometryAt, ...coefficientsAt];
      rows.set([address, address + 4 * count, ...owned, ...data], TABLE_WORDS * part);
    });
    const table = heap.copyOf(rows);
    return { program, parts: shares.length, table, allocations: [table, ...coefficientsAt] };
  }

  private share(map: NodeMap): Share[] {
    const { machine, lanes } = this;
    const parts = machine.partsFor(10 * map.cellNodes.length, 1);
    const nodesPerPart = Math.ceil(map.nodeCount / parts);
    const masks = partsByBatch(map, lanes.count, nodesPerPart);
    return Array.from({ length: parts }, (_, part) => {
      const batches = new Uint32Array(masks.length);
      let count = 0;
      for (let batch = 0; batch < masks.length; batch++) {
        if (masks[batch] & (1 << part)) batches[count++] = masks[batch] === 1 << part ? batch : batch + ON_CUT;
      }
      const [first, end] = [part, part + 1].map((k) => Math.min(k * nodesPerPart, map.nodeCount));
      return { first, end, count, address: machine.heap.copyOf(batches.subarray(0, count)) };
    });
  }
}
