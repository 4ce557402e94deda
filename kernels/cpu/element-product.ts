import { cellCountOf, type ElementOperator, type NodeMap, sizeOf, strideOf } from "../operators.js";
import { elementRoutine } from "./element-routine.js";
import type { Lanes } from "./lanes.js";
import type { Machine } from "./machine.js";
import { type Product, scrapOffset, TABLE_WORDS } from "./product.js";

/** The cells with a node in [first, end). */
function cellsTouching(map: NodeMap, first: number, end: number): Uint32Array {
  const { cellNodes, nodesPerCell } = map;
  const cells = new Uint32Array(cellCountOf(map));
  let count = 0;
  for (let cell = 0; cell < cells.length; cell++) {
    for (let k = cell * nodesPerCell; k < (cell + 1) * nodesPerCell; k++) {
      if (cellNodes[k] < first || cellNodes[k] >= end) continue;
      cells[count++] = cell;
      break;
    }
  }
  return cells.subarray(0, count);
}

/** Batches of cells in the heap, `bytes` apart, with a cell to a lane. */
interface Batches {
  cells: Uint32Array;
  lanes: number;
  address: number;
  bytes: number;
}

/** Writes the byte offset of each cell's nodes; those outside [first, end), and spare lanes, get `otherwise`. */
function packOffsets(
  words: Uint32Array,
  { cells, lanes, address, bytes }: Batches,
  { cellNodes, nodesPerCell }: NodeMap,
  { first, end, nodeBytes, otherwise }: { first: number; end: number; nodeBytes: number; otherwise: number },
): void {
  for (let k = 0, at = address / 4; k < cells.length; at += bytes / 4) {
    for (let lane = 0; lane < lanes; lane++, k++) {
      for (let i = 0; i < nodesPerCell; i++) {
        const node = k < cells.length ? cellNodes[cells[k] * nodesPerCell + i] : end;
        words[at + i * lanes + lane] = node >= first && node < end ? node * nodeBytes : otherwise;
      }
    }
  }
}

function packValues(
  reals: Float32Array | Float64Array,
  { cells, lanes, address, bytes }: Batches,
  values: Float64Array,
  perCell: number,
  scale: number,
): void {
  const step = bytes / reals.BYTES_PER_ELEMENT;
  for (let k = 0, at = address / reals.BYTES_PER_ELEMENT; k < cells.length; at += step) {
    for (let lane = 0; lane < lanes && k < cells.length; lane++, k++) {
      const from = cells[k] * perCell;
      for (let i = 0; i < perCell; i++) reals[at + i * lanes + lane] = scale * values[from + i];
    }
  }
}

/**
 * Lays an element operator out for its routine. Each part owns a range of output nodes and visits every cell that
 * touches one, sending what belongs to other parts to its scrap. Cells along the cuts are computed twice, but
 * threads need no locks or colours, and every sum has the same order whatever their number.
 */
export function elementProduct(machine: Machine, lanes: Lanes, operator: ElementOperator, scale: number): Product {
  const { kernel, input, output, geometry, coefficients } = operator;
  const { heap } = machine;
  const program = machine.program(`${kernel.name}_${lanes.precision}`, (r) => elementRoutine(r, lanes, kernel));
  const parts = machine.partsFor(10 * output.cellNodes.length);
  const table = heap.allocate(4 * TABLE_WORDS * parts);
  const allocations = [table];

  const [inputBytes, outputBytes] = [kernel.input, kernel.output].map((of) => strideOf(of.components) * lanes.bytes);
  const outputAt = 4 * lanes.count * kernel.input.nodes;
  const geometryAt = outputAt + 4 * lanes.count * kernel.output.nodes;
  const coefficientsAt = geometryAt + 16 * kernel.geometry.length;
  const bytes = coefficientsAt + 16 * coefficients.length;

  for (let part = 0; part < parts; part++) {
    const [first, end] = [part, part + 1].map((k) => Math.round((k * output.nodeCount) / parts));
    const cells = cellsTouching(output, first, end);
    const size = bytes * Math.ceil(cells.length / lanes.count);
    const start = heap.allocate(size);
    allocations.push(start);
    const scrap = scrapOffset(sizeOf(operator).rows, lanes, part);
    heap.u32.set(
      [start, start + size, first * outputBytes, (end - first) * outputBytes, scrap],
      table / 4 + TABLE_WORDS * part,
    );

    const at = (offset: number): Batches => ({ cells, lanes: lanes.count, address: start + offset, bytes });
    const reals = heap[lanes.precision];
    packOffsets(heap.u32, at(0), input, { first: 0, end: input.nodeCount, nodeBytes: inputBytes, otherwise: 0 });
    packOffsets(heap.u32, at(outputAt), output, { first, end, nodeBytes: outputBytes, otherwise: scrap });
    packValues(reals, at(geometryAt), geometry, kernel.geometry.length, 1);
    coefficients.forEach((values, k) => packValues(reals, at(coefficientsAt + 16 * k), values, 1, scale));
  }
  return { program, parts, table, allocations };
}
