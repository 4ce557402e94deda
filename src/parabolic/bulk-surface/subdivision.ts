import { memo } from "../../../kernels/memo.js";
import type { SparseMatrix } from "../../../kernels/operators.js";
import { SCALAR } from "../../linalg/sparse.js";
import { type Simplices, surfaceOf } from "../mesh/simplices.js";

/** A surface's cells, each cut into equal ones. The coarse nodes keep their numbers. */
export interface Subdivision {
  coarse: Simplices;
  fine: Simplices;
  /** The fine cells of coarse cell T are those from `firstChild[T]` to below `firstChild[T + 1]`. */
  firstChild: Uint32Array;
  /** P, whose columns are the coarse hat functions on the fine mesh. */
  hats: SparseMatrix;
}

/** The corners of the parts of a segment or triangle, each in barycentric coordinates times n. All turn as it does. */
function partsOf(corners: number, n: number): number[][] {
  const parts: number[][] = [];
  const at = (i: number, j: number): number[] => [n - i - j, i, j].slice(0, corners);
  for (let i = 0; i < n; i++) {
    if (corners === 2) parts.push(at(i, 0), at(i + 1, 0));
    for (let j = 0; corners === 3 && i + j < n; j++) {
      parts.push(at(i, j), at(i + 1, j), at(i, j + 1));
      if (i + j < n - 1) parts.push(at(i + 1, j), at(i + 1, j + 1), at(i, j + 1));
    }
  }
  return parts;
}

/** @param divisions Of each cell's edges. Triangles must all have the same, or their nodes would not meet. */
export function subdivide(coarse: Simplices, divisions: readonly number[]): Subdivision {
  const { nodeCount, nodesPerCell, cellNodes } = coarse;
  const [rowStart, column, values, points, cells]: number[][] = [[0], [], [], [], []];
  const addNode = (shares: readonly (readonly [node: number, share: number])[]): number => {
    for (const [node, share] of shares) {
      column.push(node);
      values.push(share);
    }
    // From the first end, so that a coordinate which all the ends share stays exact.
    for (let axis = 0; axis < 3; axis++) {
      const origin = coarse.points[3 * shares[0][0] + axis];
      points.push(shares.reduce((x, [node, share]) => x + share * (coarse.points[3 * node + axis] - origin), origin));
    }
    return rowStart.push(column.length) - 2;
  };
  for (let node = 0; node < nodeCount; node++) addNode([[node, 1]]);

  const [known, patterns] = [new Map<string, number>(), new Map<number, number[][]>()];
  const firstChild = new Uint32Array(divisions.length + 1);
  divisions.forEach((n, cell) => {
    for (const counts of memo(patterns, n, () => partsOf(nodesPerCell, n))) {
      const shares = counts
        .map((count, corner) => [cellNodes[cell * nodesPerCell + corner], count / n] as const)
        .filter(([, share]) => share > 0)
        .sort(([a], [b]) => a - b);
      cells.push(shares.length === 1 ? shares[0][0] : memo(known, shares.join(), () => addNode(shares)));
    }
    firstChild[cell + 1] = cells.length / nodesPerCell;
  });

  const fine = surfaceOf(Float64Array.from(points), Uint32Array.from(cells), nodesPerCell);
  const entries = { column: Uint32Array.from(column), values: Float64Array.from(values) };
  const pattern = { rowCount: fine.nodeCount, columnCount: nodeCount, rowStart: Uint32Array.from(rowStart) };
  return { coarse, fine, firstChild, hats: { ...SCALAR, ...pattern, ...entries } };
}
