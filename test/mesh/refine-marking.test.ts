import fc from "fast-check";
import { expect, test } from "vitest";
import { markCells } from "../../src/mesh/refine/marking.js";
import { property } from "../properties/rounds.js";

test.each<[number[], "bulk" | "largest", number, number[]]>([
  [[1, 5, 0, 4], "bulk", 0.5, [1]],
  [[1, 5, 0, 4], "bulk", 0.51, [1, 3]],
  [[1, 5, 0, 4], "bulk", 0.999, [0, 1, 3]],
  [[1, 5, 0, 4], "bulk", 1, [0, 1, 2, 3]],
  [[1, 5, 0, 4], "bulk", 0, []],
  [[0, 0], "bulk", 0.5, []],
  [[0, 0], "bulk", 1, [0, 1]],
  [[1e308, 1e308, 1e308, 1e308], "bulk", 0.5, [0, 1]],
  [[1, 5, 0, 4], "largest", 0.5, [1, 3]],
  [[1, 5, 0, 4], "largest", 0.01, [1]],
  [[1, 5, 0, 4], "largest", 0, []],
  [[2, 2, 2, 3], "largest", 0.75, [0, 1, 3]],
  [[0, -0, 0, 1], "largest", 0.75, [0, 1, 3]],
])("of %j, %s with %d marks %j", (indicators, strategy, fraction, marked) => {
  expect([...markCells(Float64Array.from(indicators), strategy, fraction)]).toEqual(marked);
});

test.each(["bulk", "largest"] as const)("%s marks no further cell for the rounding of a fraction", (strategy) => {
  expect(markCells(new Float64Array(100).fill(0.1), strategy, 0.07)).toHaveLength(7);
});

property(
  "bulk marks the largest indicators, enough of them, and none to spare",
  200,
  fc.tuple(fc.array(fc.nat(9), { minLength: 1, maxLength: 30 }), fc.integer({ min: 1, max: 99 })),
  async ([values, percent]) => {
    const indicators = Float64Array.from([...values, 1]);
    const marked = markCells(indicators, "bulk", percent / 100);
    expect([...indicators]).toEqual([...values, 1]);
    const taken = Array.from(marked, (cell) => indicators[cell]);
    const [sum, total] = [taken, [...indicators]].map((list) => list.reduce((a, b) => a + b));
    const least = Math.min(...taken);
    expect(100 * sum).toBeGreaterThanOrEqual(percent * total);
    expect(100 * (sum - least)).toBeLessThan(percent * total);
    expect(indicators.filter((value, cell) => value > least && !marked.includes(cell))).toHaveLength(0);
  },
);

test("bad indicators, fractions and strategies are refused", () => {
  for (const bad of [NaN, -1, Infinity]) {
    expect(() => markCells(Float64Array.of(1, bad), "bulk", 1)).toThrow(`but cell 1 has ${bad}`);
    expect(() => markCells(Float64Array.of(1), "largest", bad)).toThrow(`fraction: must be from 0 to 1, not ${bad}`);
  }
  expect(() => markCells(Float64Array.of(1), "all" as "bulk", 1)).toThrow('strategy: must be "bulk" or "largest"');
});
