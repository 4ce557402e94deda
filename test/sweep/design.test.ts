import { expect, test } from "vitest";
import { parseCsvRows } from "../../src/io/sweep/csv-rows.js";
import { readList, readRange } from "../../src/io/sweep/values.js";
import { type Design, rowsOf } from "../../src/sweep/design.js";

test("a grid has both ends of its ranges, and its last key changes fastest", () => {
  const rows = rowsOf({ grid: { a: ["x", "y"], b: { from: 1e-15, to: 1e-12, count: 4, scale: "log" } } });
  expect(rows).toEqual(["x", "y"].flatMap((a) => [1e-15, 1e-14, 1e-13, 1e-12].map((b) => ({ a, b }))));
  expect(rowsOf({ grid: { a: { from: -0.1, to: 0.2, count: 4 } } }).map(({ a }) => a)).toEqual([-0.1, 0, 0.1, 0.2]);
});

test("a Latin hypercube has one sample in each part of each range, and follows its seed", () => {
  const latinHypercube = { a: { from: 0, to: 20 }, b: { from: 1, to: 1e20, scale: "log" as const } };
  const rows = rowsOf({ latinHypercube, samples: 20 });
  const parts = [rows.map(({ a }) => Math.floor(Number(a))), rows.map(({ b }) => Math.floor(Math.log10(Number(b))))];
  for (const part of parts) expect(part.toSorted((a, b) => a - b)).toEqual([...Array(20).keys()]);
  expect(parts[0]).not.toEqual(parts[1]);
  expect(rowsOf({ latinHypercube, samples: 20, seed: 1 })).toEqual(rows);
  expect(rowsOf({ latinHypercube, samples: 20, seed: 2 })).not.toEqual(rows);
});

test.each<[object, string]>([
  [{ grid: { a: [] } }, "a: a sweep has a whole number of runs"],
  [{ grid: { "a.0": [1], "a[0].b": [1] } }, "sets what a.0 sets already"],
  [{ grid: { a: { from: 0, to: 1, count: 2, scale: "log" } } }, "cannot reach or cross 0"],
  [{ grid: { a: { from: 1, to: 2, count: 2, log: true } } }, 'unknown key "log"'],
  [{ latinHypercube: { a: { from: 0, to: 1 } } }, "design.samples"],
  [{ rows: [{ a: 1 }, { b: 1 }] }, "design.rows[1]"],
])("refuses %j", (design, message) => {
  expect(() => rowsOf(design as Design)).toThrow(message);
});

test("reads lists and ranges as they are typed", () => {
  expect(readList("1e3, min(t, 1),[0, 1],null,../a.msh", "")).toEqual([1000, "min(t, 1)", [0, 1], null, "../a.msh"]);
  expect(readRange("-1e-3..-0.5:4:log", "")).toEqual({ from: -0.001, to: -0.5, count: 4, scale: "log" });
  expect(readRange("../a.msh", "")).toBeUndefined();
  expect(() => readRange("0...5:3", "")).toThrow("write a range");
  expect(() => readList("1,.inf", "")).toThrow("not finite");
});

const csv = (text: string) => parseCsvRows(Buffer.from(text), "runs.csv").rows;

test.each([
  'time.end,source\n1500.5,"min(t, 1)"',
  "\uFEFFLoads of May\r\n\r\ntime.end;source;\r\n1.500,5;min(t, 1);\r\n;;\r\n",
  "# by hand\ntime.end\tsource\n 1.5005E+03 \tmin(t, 1)\n",
])("reads the CSV file %j", (text) => {
  expect(csv(text)).toEqual([{ "time.end": 1500.5, source: "min(t, 1)" }]);
});

test.each([
  ["time.end,source\n1,2\n3,", "runs.csv:3: source has no value"],
  ["time.end\n1,5", "runs.csv:2: this row has 2 columns"],
  ["time.end,time.end\n1,2", "runs.csv:1: time.end sets what"],
  [",time.end\n0,2", "runs.csv:1: column 1 has no heading"],
  ["source\n(25.5)", 'runs.csv:2: "(25.5)" is not a plain number'],
  ["source\n25 kPa", "runs.csv:2: units are not converted"],
])("refuses the CSV file %j", (text, message) => {
  expect(() => csv(text)).toThrow(message);
});
