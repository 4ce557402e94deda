import { expect, test } from "vitest";
import { noise } from "../../src/linalg/arrays.js";
import { realSchur } from "../../src/linalg/real-schur.js";
import { expectWithin } from "../simulate/measures.js";

const square = (n, entry) =>
  Array.from({ length: n }, (_, i) => Float64Array.from({ length: n }, (_, j) => entry(i, j)));
const timesTransposed = (a, b) => square(a.length, (i, j) => a[i].reduce((sum, x, k) => sum + x * b[j][k], 0));
const flat = (rows) => rows.flatMap((row) => [...row]);
const random = noise(900);

test.each([
  ["one number", square(1, () => 3)],
  ["a real pair", square(2, (i, j) => 1 + 2 * i + j)],
  ["a cycle", square(6, (i, j) => Number(j === (i + 1) % 6))],
  ["noise", square(30, (i, j) => random[30 * i + j])],
])("the real Schur form of %s", (_, matrix) => {
  const { q, r } = realSchur(matrix);
  expectWithin(flat(timesTransposed(q, q)), flat(square(q.length, (i, j) => Number(i === j))), 1e-13);
  expectWithin(flat(timesTransposed(q, timesTransposed(q, r))), flat(matrix), 1e-13);
  r.forEach((row, i) => {
    expect(row.subarray(0, Math.max(i - 1, 0)).some((entry) => entry !== 0)).toBe(false);
    if (i === 0 || row[i - 1] === 0) return;
    expect((r[i - 1][i - 1] - row[i]) ** 2 + 4 * r[i - 1][i] * row[i - 1]).toBeLessThan(0);
    expect(r[i + 1]?.[i] ?? 0).toBe(0);
  });
});
