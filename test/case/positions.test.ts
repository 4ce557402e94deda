import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { afterAll, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { parseCase } from "../../src/io/parse-case.js";
import { refusal } from "./example.js";

const inRepository = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "porogpu-positions-"));
afterAll(() => rmSync(folder, { recursive: true }));

const yaml = `mesh: {box: {size: [1, 1], cells: [1, 1]}}
materials:
  default: &soil
    {young: 1e7, poisson: 0.25, alpha: 1, biotModulus: 1e7, permeability: 1e-10, viscosity: 1e-3}
boundaries:
  - on: ymin
    displacement: [0, 0]
time:
  end: 1
  steps: 2
probes:
  p: [0, 0]
  p.1: [0.5, 1]
`;

test.each([
  [yaml.replace("steps", "step"), [], /^a\.yaml:10:3: time\.step: unknown key/],
  [yaml.replace("  steps: 2\n", ""), [], /^a\.yaml:8:1: time\.steps: missing/],
  [yaml.replace(/time:[^]*/, ""), [], /^a\.yaml: time: missing/],
  [yaml.replace("0.5, 1", "0.5, no").replaceAll("\n", "\r\n"), [], /^a\.yaml:13:14: probes\.p\.1\[1\]: must/],
  [yaml, ["time.end=2", "time.steps=0"], /^time\.steps: must .* \(from --set time\.steps=0\)$/],
  [yaml, ["boundaries.0={on: a, inflow: q}"], /^boundaries\[0\]\.inflow: .* \(from --set boundaries\.0=/],
  [yaml, ["schema.order=1"], /^schema: unknown key.* \(from --set schema\.order=1\)$/],
  [yaml, ["materials.default.storage=0"], /^a\.yaml:3:3: materials\.default: .* \(with --set materials/],
  [yaml.replace("steps: 2", "steps: 0"), ["time.end=2"], /^a\.yaml:10:3: time\.steps: .*not 0$/],
])("error %# says where the value came from", async (text, overrides, message) => {
  expect(await refusal(() => parseCase(text, "a.yaml", overrides))).toMatch(message);
});

test("a program gets the key path and the position apart, through merges and comments", () => {
  const merged = yaml.replace("boundaries:", "  fill: {<<: *soil, alpha: 0.9}\nboundaries:");
  const { locate } = parseCase(merged, "a.yaml");
  const positionOf = (place: string) => locate(new InputError(place, "wrong"));
  expect(positionOf("materials.fill.young")).toMatchObject({
    place: "materials.fill.young",
    position: { file: "a.yaml", line: 4, column: 6 },
  });
  expect(positionOf("materials.fill.alpha")).toMatchObject({ position: { line: 5, column: 21 } });
  expect(positionOf("options.threads")).not.toHaveProperty("position");
  expect(() => parseCase('/* a\nb */ {\n\t"mehs": 1}', "a.json")).toThrow("a.json:3:2: mehs: unknown key");
});

test.each([
  ["on: ymin", "on: ymim", /^error: a\.yaml:6:5: boundaries\[0\]\.on: .*"ymim"/m],
  ["0.5, 1", "5, 1", /^error: a\.yaml:13:3: probes\.p\.1: .* outside the mesh/m],
  ["0.5, 1", "0,5, 1", /^error: a\.yaml:13:3: probes\.p\.1: .* If 0,5 is one value/m],
  [/\{box.*/, "{file: absent.msh}", /^error: a\.yaml:1:8: mesh\.file: .*absent\.msh: there is no such file/m],
])("the command finds the line of an error that needs the mesh: %s to %s", (right, wrong, message) => {
  writeFileSync(join(folder, "a.yaml"), yaml.replace(right, wrong));
  const args = [inRepository("dist/cli.js"), "run", "a.yaml", "--backend", "cpu"];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
});

test("parseCase can be bundled for a page", async () => {
  const entryPoints = [inRepository("src/io/parse-case.ts")];
  await expect(build({ entryPoints, bundle: true, platform: "browser", write: false })).resolves.toBeDefined();
});
