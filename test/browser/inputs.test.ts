import type { Case } from "porogpu";
import { expect, test } from "vitest";
import { column } from "../simulate/cases.js";
import { fieldDifference } from "../support/backends-case.js";
import { runIn, runInNode, usePages } from "./pages.js";

const openPage = usePages();

test("a page fetches a table and selects a boundary, under a policy that forbids eval", async () => {
  const supports = column.boundaries.slice(0, 2);
  const problem: Case = {
    ...column,
    tables: { load: { file: "fixtures/load.csv" } },
    select: { boundaries: { top: "y == 1" } },
    boundaries: [...supports, { on: "top", normalLoad: "load(t)" }],
  };
  const expected = await runInNode({ ...column, boundaries: [...supports, { on: "ymax", normalLoad: "3 * t" }] });
  const page = await openPage("strict.html");
  expect(fieldDifference(await runIn(page, problem, { backend: "cpu" }), expected)).toBeLessThan(1e-4);
  expect(await page.evaluate(() => violations)).toEqual([]);
});
