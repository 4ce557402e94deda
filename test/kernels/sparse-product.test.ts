import { describe, expect, test } from "vitest";
import type { BlockShape, SparseMatrix } from "../../kernels/operators.js";
import { transpose } from "../../src/linalg/sparse.js";
import { download, openBackend, TARGETS, TARGETS_AND_THREADS, upload } from "../support/backends.js";
import { randomSource, randomValues } from "../support/distorted-mesh.js";
import { epsilonsOff, ReferenceMatrix, STRIDE } from "../support/reference-matrix.js";

/** A term is rounded three times, then passes through up to a dozen sums, whose errors do not line up. */
const EPSILONS = 4;

const BLOCKS: BlockShape[] = [
  ...[1, 2, 3, 6].map((size) => ({ height: size, width: size })),
  { height: 3, width: 6 },
  { height: 6, width: 3 },
  { height: 2, width: 3 },
  { height: 3, width: 2 },
  ...[1, 2, 3].map((size) => ({ height: size, width: size, scalar: true })),
];

/** Columns are in no order and may repeat. Every seventh row is empty, the first and the last among them. */
function randomMatrix(block: BlockShape, rowCount: number, columnCount: number): SparseMatrix {
  const random = randomSource(4);
  const rowStart = new Uint32Array(rowCount + 1);
  for (let row = 0; row < rowCount; row++) rowStart[row + 1] = rowStart[row] + (row === rowCount - 1 ? 0 : row % 7);
  const column = Uint32Array.from({ length: rowStart[rowCount] }, () => Math.abs(random()) * columnCount);
  const values = randomValues(column.length * (block.scalar ? 1 : block.height * block.width), 5);
  return { kind: "sparse", block, rowCount, columnCount, rowStart, column, values };
}

describe.each(BLOCKS)("blocks of %j", (block) => {
  // Enough blocks to be cut into parts, even for the smallest shape.
  const matrix = randomMatrix(block, 1301, 257);
  const reference = ReferenceMatrix.of(matrix);
  const x = randomValues(reference.columns, 6).map((value, i) => (i % STRIDE[block.width] < block.width ? value : 0));

  test.each(TARGETS_AND_THREADS)("give the scaled product on %s in %i part(s)", async (target, threads) => {
    const backend = await openBackend(target, threads);
    const operator = backend.operator(matrix, 1.7);
    expect(operator).toMatchObject({ rows: reference.rows, columns: reference.columns });
    const y = upload(backend, randomValues(operator.rows, 7));
    operator.apply(upload(backend, x), y);
    expect(epsilonsOff(await backend.read(y), reference.times(x, 1.7), backend.precision)).toBeLessThan(EPSILONS);
  });

  test("transpose entry by entry", () => {
    const small = randomMatrix(block, 9, 5);
    const [original, flipped] = [ReferenceMatrix.of(small), ReferenceMatrix.of(transpose(small))];
    const { rows, columns } = original;
    const { values } = original.dense();
    expect(flipped.dense().values).toEqual(
      values.map((_, k) => values[(k % columns) * rows + Math.floor(k / columns)]),
    );
  });
});

test.each(TARGETS)("a matrix without entries writes zeros on %s", async (target) => {
  const backend = await openBackend(target);
  const y = upload(backend, [1, 2]);
  backend.operator(randomMatrix({ height: 1, width: 1 }, 2, 3)).apply(upload(backend, [1, 2, 3]), y);
  expect(await download(backend, y)).toEqual([0, 0]);
});
