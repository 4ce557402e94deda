import { withFactor } from "../factors.js";
import { memo } from "../memo.js";
import { cellCountOf, type ElementOperator, type NodeMap, sizeOf, strideOf } from "../operators.js";
import { elementRoutine, ON_CUT, rowWordsOf } from "./element-routine.js";
import type { Heap } from "./heap.js";
import type { Lanes } from "./lanes.js";
import type { Machine, Program } from "./machine.js";
import { type Product, SCRAP_BYTES, scrapOffset } from "./product.js";

/** A part owns the nodes in [first, end), and visits the batches listed at an address. */
interface Share {
  first: number;
  end: number;
  address: number;
  count: number;
}

/** For each batch of cells, a bit per part that owns one of its nodes. Part k owns those from `cuts[k]` on. */
function partsByBatch(
  { cellNodes, nodesPerCell, nodeCount }: NodeMap,
  lanes: number,
  cuts: readonly number[],
): Int32Array {
  const owner = new Uint8Array(nodeCount);
  cuts.forEach((first, part) => owner.fill(part, first));
  const perBatch = nodesPerCell * lanes;
  const masks = new Int32Array(Math.ceil(cellNodes.length / perBatch));
  for (let batch = 0, k = 0; batch < masks.length; batch++) {
    let mask = 0;
    for (const end = Math.min(k + perBatch, cellNodes.length); k < end; k++) mask |= 1 << owner[cellNodes[k]];
    masks[batch] = mask;
  }
  // The cells that fill the last batch have node 0.
  if (cellNodes.length % perBatch > 0) masks[masks.length - 1] |= 1 << owner[0];
  return masks;
}

/** Nodes are numbered as the cells reach them, so the first part also visits the cells just beyond its end. */
const FIRST_PART_SHARE = 0.93;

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

const WARM_UP_BATCHES = 256;

/**
 * Engines optimise a routine in the background once it has run for a while. Running it on nothing now gets that done
 * during the set-up, while cores are idle, and not during the first step.
 */
function warmUp(machine: Machine, program: Program, rowWords: number): void {
  const { heap } = machine;
  const [zeros, y] = [heap.allocate(4 * WARM_UP_BATCHES), heap.allocate(SCRAP_BYTES)];
  const row = new Uint32Array(rowWords).fill(zeros);
  row.set([zeros, zeros + 4 * WARM_UP_BATCHES, 0, 0, 0]);
  const table = heap.copyOf(row);
  machine.execute(program, 1, [zeros, y, table]);
  for (const address of [zeros, y, table]) heap.free(address);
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

  /** @param factorsAt The address of a vector, which is laid out as a coefficient is. */
  make(operator: ElementOperator, scale: number, factorsAt?: number): Product {
    const { machine, lanes } = this;
    const { heap } = machine;
    const { input, output, geometry, coefficients } = operator;
    const kernel = factorsAt === undefined ? operator.kernel : withFactor(operator.kernel);
    const rowWords = rowWordsOf(kernel);
    const program = machine.program(`${kernel.name}_${lanes.precision}`, (r) => elementRoutine(r, lanes, kernel));
    const cells = cellCountOf(output);
    if (cells > WARM_UP_BATCHES * lanes.count && input.nodeCount > 0) warmUp(machine, program, rowWords);

    // The cells that fill the last batch have node 0 throughout, and coefficients of 0.
    const [inputNodes, outputNodes] = [input, output].map(({ cellNodes, nodesPerCell }) =>
      heap.constant(cellNodes, 16 * nodesPerCell),
    );
    const geometryAt = memo(this.geometries, geometry, () => interleave(heap, lanes, geometry, cells));
    const coefficientsAt = coefficients.map((values) => heap.reals(values, lanes.precision, scale));
    const shares = memo(this.shares, output, () => this.share(output));

    const nodeBytes = strideOf(kernel.output.components) * lanes.bytes;
    const rows = new Uint32Array(rowWords * shares.length);
    shares.forEach(({ first, end, address, count }, part) => {
      const owned = [first * nodeBytes, (end - first) * nodeBytes, scrapOffset(sizeOf(operator).rows, lanes, part)];
      const data = [inputNodes, outputNodes, geometryAt, ...coefficientsAt];
      if (factorsAt !== undefined) data.push(factorsAt);
      rows.set([address, address + 4 * count, ...owned, ...data], rowWords * part);
    });
    const table = heap.copyOf(rows);
    return { program, parts: shares.length, table, allocations: [table, ...coefficientsAt] };
  }

  private share(map: NodeMap): Share[] {
    const { machine, lanes } = this;
    const parts = machine.partsFor(10 * map.cellNodes.length, 1);
    const cuts = Array.from({ length: parts + 1 }, (_, k) =>
      Math.round((map.nodeCount * Math.max(k - 1 + FIRST_PART_SHARE, 0)) / (parts - 1 + FIRST_PART_SHARE)),
    );
    const masks = partsByBatch(map, lanes.count, cuts);
    return Array.from({ length: parts }, (_, part) => {
      const batches = new Uint32Array(masks.length);
      let count = 0;
      for (let batch = 0; batch < masks.length; batch++) {
        if (masks[batch] & (1 << part)) batches[count++] = masks[batch] === 1 << part ? batch : batch + ON_CUT;
      }
      const [first, end] = cuts.slice(part);
      return { first, end, count, address: machine.heap.copyOf(batches.subarray(0, count)) };
    });
  }
}
