import { expect, test } from "vitest";
import { checkCase } from "../../src/case/check.js";
import { parseCase } from "../../src/io/parse-case.js";
import { LIMITS } from "../../src/limits.js";
import { Files } from "../../src/run/files.js";
import { loadInputs } from "../../src/run/inputs.js";
import { column, refusal } from "../case/example.js";

const YAML = Object.entries({ ...column, probes: undefined })
  .map(([key, value]) => (value ? `${key}: ${JSON.stringify(value)}\n` : ""))
  .join("");

test("an anchor may serve a thousand aliases, and the latest of a name holds", () => {
  const aliases = Array.from({ length: 1000 }, (_, k) => ` n${k}: *a\n`).join("");
  const { probes } = parseCase(`${YAML}probes:\n a: &a [0, 1]\n${aliases} b: &a [0, 2]\n c: *a`, "c.yaml").problem;
  expect([probes!.n999, probes!.c]).toEqual([
    [0, 1],
    [0, 2],
  ]);
});

test.each([
  ["probes: &a { b: *a }", [], "c.yaml:6:17: this alias lies inside its own anchor &a"],
  ["probes: &a { <<: *a }", [], "this alias lies inside its own anchor &a"],
  ["probes: { __proto__: [0, 0] }", [], "probes: __proto__ cannot be a name"],
  ["", [`${"a.".repeat(20_000)}a=1`], "20,001 levels of nesting"],
  ["", [`probes=${"[".repeat(20_000)}`], "more levels of nesting"],
])("%j is refused (%#)", async (line, overrides, message) => {
  expect(await refusal(() => parseCase(YAML + line, "c.yaml", overrides))).toContain(message);
});

test("a list of more wrong values than a call takes arguments is refused by its first", async () => {
  const tables = { a: new Array(150_000).fill(1) };
  expect(await refusal(() => checkCase({ ...column, tables }))).toContain("tables.a[0]: must be a row");
});

test("a mesh's unknowns depend on the elements", async () => {
  const cells = new Uint32Array(3e6).map((_, point) => point);
  const mesh = { dimension: 3, points: new Float64Array(9e6), cells, regions: {}, boundaries: {} };
  const load = (elements: string) => loadInputs(checkCase({ ...column, mesh, elements }), new Files());
  expect(await refusal(() => load("P2/P1"))).toContain("mesh: 23,250,000 unknowns are more than the limit");
  expect((await load("P1/P1")).mesh.cells).toBe(cells);
});

test("a scale may not make a coordinate infinite", async () => {
  const open = () => Buffer.from("Dimension 2 Vertices 3 0 0 0 1e9 0 0 0 1 0 Triangles 1 1 2 3 0");
  const problem = checkCase({ ...column, mesh: { file: "m.mesh", scale: 1e300 } });
  expect(await refusal(() => loadInputs(problem, new Files({ open })))).toContain("mesh.scale: makes a coordinate");
});

test("a count just at its limit is accepted", () => {
  const time = { end: 1, steps: LIMITS.steps.most };
  expect(checkCase({ ...column, time }).time).toEqual(time);
});
