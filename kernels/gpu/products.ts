import type { Shader } from "../../shaders/common.js";
import { gatherShader } from "../../shaders/element.js";
import { sparseShader } from "../../shaders/sparse.js";
import { withFactor } from "../factors.js";
import { incidence } from "../incidence.js";
import { memo } from "../memo.js";
import { cellCountOf, type ElementOperator, type NodeMap, type SparseMatrix, strideOf } from "../operators.js";
import { elementKernelShader } from "./emit.js";
import type { Recorder } from "./recorder.js";

/** An operator laid out in buffers. */
export interface Product {
  record(x: GPUBufferBinding, y: GPUBufferBinding): void;
  /** The buffers that no other operator shares. */
  own: GPUBuffer[];
}

/** Stores `perCell` values of each cell from position `from` on, in the element shader's layout. */
function interleave(
  target: Float32Array | Uint32Array,
  values: Float64Array | Uint32Array,
  cells: number,
  from: number,
  scale = 1,
): void {
  const perCell = values.length / cells;
  for (let k = 0; k < perCell; k++) {
    const at = 4 * cells * ((from + k) >> 2) + ((from + k) & 3);
    for (let cell = 0; cell < cells; cell++) target[at + 4 * cell] = scale * values[cell * perCell + k];
  }
}

const whole = (...buffers: GPUBuffer[]): GPUBufferBinding[] => buffers.map((buffer) => ({ buffer }));

const shaders = new Map<string, Shader>();

/** Lays operators out on the GPU. Those on the same nodes share their connectivity and their work space. */
export class Products {
  private readonly inputs = new Map<NodeMap, GPUBuffer>();
  private readonly outputs = new Map<NodeMap, { first: GPUBuffer; sources: GPUBuffer }>();
  private readonly workSpaces = new Map<number, GPUBuffer>();

  constructor(private readonly recorder: Recorder) {}

  element(
    { kernel, input, output, geometry, coefficients }: ElementOperator,
    scale: number,
    factors?: GPUBufferBinding,
  ): Product {
    const { recorder } = this;
    const { buffers } = recorder;
    const cells = cellCountOf(output);
    const stride = strideOf(kernel.output.components);
    const inFours = (perCell: number): number => 4 * Math.ceil(perCell / 4) * cells;

    const cellNodes = memo(this.inputs, input, () => {
      const nodes = new Uint32Array(inFours(input.nodesPerCell));
      interleave(nodes, input.cellNodes, cells, 0);
      return buffers.holding("cell nodes", nodes);
    });
    const { first, sources } = memo(this.outputs, output, () => {
      const { first, positions } = incidence(output.cellNodes, output.nodeCount);
      const perCell = output.nodesPerCell;
      const sources = positions.map((position) => (position % perCell) * cells + Math.floor(position / perCell));
      return { first: buffers.holding("gather starts", first), sources: buffers.holding("gather sources", sources) };
    });
    const bytes = 4 * stride * output.cellNodes.length;
    const contributions = memo(this.workSpaces, bytes, () => buffers.zeros("cell contributions", bytes));

    const data = new Float32Array(inFours(kernel.geometry.length + coefficients.length));
    if (kernel.geometry.length > 0) interleave(data, geometry, cells, 0);
    coefficients.forEach((values, k) => interleave(data, values, cells, kernel.geometry.length + k, scale));
    const cellData = buffers.holding(`${kernel.name} data`, data);

    const [looped, optional] = factors ? [withFactor(kernel), [factors]] : [kernel, []];
    const loop = memo(shaders, looped.name, () => elementKernelShader(looped));
    const gather = gatherShader(kernel.output.components);
    return {
      own: [cellData],
      record(x, y) {
        recorder.dispatch(loop, [...whole(cellNodes, cellData), x, ...whole(contributions), ...optional], {
          count: cells,
        });
        recorder.dispatch(gather, [...whole(first, sources, contributions), y], { count: output.nodeCount });
      },
    };
  }

  sparse({ block, rowCount, rowStart, column, values }: SparseMatrix, scale: number): Product {
    const { recorder } = this;
    const outputStride = strideOf(block.height);
    const [height, padded] = block.scalar ? [1, 1] : [block.height, outputStride];
    const entries = new Float32Array((values.length / height) * padded);
    for (let from = 0, to = 0; from < values.length; from += height, to += padded) {
      for (let i = 0; i < height; i++) entries[to + i] = scale * values[from + i];
    }
    const name = `sparse_${block.height}x${block.width}${block.scalar ? "_scalar" : ""}`;
    const shader = sparseShader({ name, ...block });
    const own = [rowStart, column, entries].map((array) => recorder.buffers.holding(name, array));
    const count = rowCount * Math.ceil(outputStride / 4);
    return { own, record: (x, y) => recorder.dispatch(shader, [...whole(...own), x, y], { count }) };
  }
}
