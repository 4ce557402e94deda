import type { Expr } from "./expr.js";

/** The room that a node's components take in a vector. Three are padded to four, so a node is one SIMD load. */
export function strideOf(components: number): number {
  return components <= 2 ? components : 4 * Math.ceil(components / 4);
}

/** The local values of one field in one cell. */
export interface ElementShape {
  nodes: number;
  components: number;
}

/** What happens in one cell, between gathering its input and adding up its output. */
export interface ElementKernel {
  /** Identifies the kernel in caches and in emitted code. */
  name: string;
  input: ElementShape;
  output: ElementShape;
  /** Names of the per-cell values that `body` reads: geometry first, then coefficients. */
  geometry: readonly string[];
  coefficients: readonly string[];
  /** Output by node and component. It is linear in the coefficients. */
  body(input: readonly Expr[][], data: readonly Expr[]): Expr[][];
  /** Its matrix, where applying `body` to unit vectors would make too much code. Whoever changes one changes both. */
  entries?: (data: readonly Expr[]) => Entries;
}

/** An element matrix, by the output's node and component and then the input's. */
export type Entries = (i: number, c: number, j: number, e: number) => Expr;

/** The global nodes of each cell. */
export interface NodeMap {
  nodeCount: number;
  nodesPerCell: number;
  cellNodes: Uint32Array;
}

/** A matrix-free operator: an element kernel, summed over cells. */
export interface ElementOperator {
  kind: "element";
  kernel: ElementKernel;
  input: NodeMap;
  output: NodeMap;
  /** The values that `kernel.geometry` names, cell after cell. */
  geometry: Float64Array;
  /** One array per name in `kernel.coefficients`, a value per cell. */
  coefficients: readonly Float64Array[];
}

/** The shape of the blocks of a sparse matrix. A `scalar` block is one number times the identity. */
export interface BlockShape {
  height: number;
  width: number;
  scalar?: boolean;
}

/** Compressed sparse rows of dense blocks. Its vectors hold `strideOf(height)` or `strideOf(width)` values a node. */
export interface SparseMatrix {
  kind: "sparse";
  block: BlockShape;
  /** Counted in blocks. */
  rowCount: number;
  columnCount: number;
  rowStart: Uint32Array;
  column: Uint32Array;
  /** Block after block, each column by column. */
  values: Float64Array;
}

export type Pattern = Pick<SparseMatrix, "rowCount" | "columnCount" | "rowStart" | "column">;

export function valuesPerBlock(block: BlockShape): number {
  return block.scalar ? 1 : block.height * block.width;
}

/** An operator as plain f64 data, from which any backend can make a `LinearOperator`. */
export type OperatorData = ElementOperator | SparseMatrix;

/** The lengths of the vectors that an operator writes and reads. */
export function sizeOf(data: OperatorData): { rows: number; columns: number } {
  const [rows, columns] =
    data.kind === "sparse"
      ? [data.rowCount * strideOf(data.block.height), data.columnCount * strideOf(data.block.width)]
      : [
          data.output.nodeCount * strideOf(data.kernel.output.components),
          data.input.nodeCount * strideOf(data.kernel.input.components),
        ];
  return { rows, columns };
}

export function cellCountOf(map: NodeMap): number {
  return map.cellNodes.length / map.nodesPerCell;
}
