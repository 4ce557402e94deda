import type { Backend } from "../../kernels/backend.js";
import { diagonalKernel, matrixKernel } from "../../kernels/forms/entries.js";
import { incidence } from "../../kernels/incidence.js";
import { memo } from "../../kernels/memo.js";
import {
  type ElementOperator,
  type NodeMap,
  type OperatorData,
  type Pattern,
  type SparseMatrix,
  strideOf,
} from "../../kernels/operators.js";
import { diagonalOfSparse, IndexList } from "./sparse.js";

/** The pattern of a matrix on a node map, and a map whose "nodes" are its blocks, so that assembly is an element loop. */
interface Blocks {
  pattern: Pattern;
  map: NodeMap;
}

function findBlocks({ nodeCount, nodesPerCell, cellNodes }: NodeMap): Blocks {
  const { first, positions } = incidence(cellNodes, nodeCount);
  const rowStart = new Uint32Array(nodeCount + 1);
  const columns = new IndexList(cellNodes.length);
  const cellBlocks = new Uint32Array(cellNodes.length * nodesPerCell);
  const place = new Int32Array(nodeCount).fill(-1);
  for (let row = 0; row < nodeCount; row++) {
    for (let k = first[row]; k < first[row + 1]; k++) {
      const position = positions[k];
      const cellStart = position - (position % nodesPerCell);
      for (let j = 0; j < nodesPerCell; j++) {
        const column = cellNodes[cellStart + j];
        if (place[column] < rowStart[row]) place[column] = columns.push(column);
        cellBlocks[position * nodesPerCell + j] = place[column];
      }
    }
    rowStart[row + 1] = columns.length;
  }
  return {
    pattern: { rowCount: nodeCount, columnCount: nodeCount, rowStart, column: columns.toArray() },
    map: { nodeCount: columns.length, nodesPerCell: nodesPerCell ** 2, cellNodes: cellBlocks },
  };
}

const blocksOf = new WeakMap<NodeMap, Blocks>();

/** The output of an operator whose kernel has no input. */
async function evaluate(host: Backend, data: ElementOperator): Promise<Float64Array> {
  const operator = host.operator({ ...data, input: { nodeCount: 0, nodesPerCell: 0, cellNodes: new Uint32Array() } });
  const [none, y] = [host.vector(0), host.vector(operator.rows)];
  operator.apply(none, y);
  const values = await host.read(y);
  for (const resource of [operator, none, y]) resource.release();
  return values;
}

/** The matrix of an operator that reads and writes the same nodes. */
export async function assemble(host: Backend, data: OperatorData): Promise<SparseMatrix> {
  if (data.kind === "sparse") return data;
  const { pattern, map } = memo(blocksOf, data.output, () => findBlocks(data.output));
  const block = { height: data.kernel.output.components, width: data.kernel.input.components };
  const values = await evaluate(host, { ...data, kernel: matrixKernel(data.kernel), output: map });
  const size = block.height * block.width;
  const stride = strideOf(size);
  if (stride > size) {
    for (let k = 0; k < map.nodeCount; k++)
      for (let i = 0; i < size; i++) values[k * size + i] = values[k * stride + i];
  }
  return { kind: "sparse", block, ...pattern, values: values.subarray(0, map.nodeCount * size) };
}

export async function diagonalOf(host: Backend, data: OperatorData): Promise<Float64Array> {
  return data.kind === "sparse"
    ? diagonalOfSparse(data)
    : evaluate(host, { ...data, kernel: diagonalKernel(data.kernel) });
}
