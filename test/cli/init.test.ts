import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import Ajv from "ajv";
import { simulate } from "porogpu";
import { afterAll, expect, test } from "vitest";
import { formatOutline } from "../../src/io/starter/outline.js";
import { siteOf } from "../../src/io/starter/site.js";
import { starter } from "../../src/io/starter/starter.js";
import { parseCaseText } from "../../src/io/case-text.js";
import { parseCase } from "../../src/io/parse-case.js";
import { boxMesh } from "../../src/mesh/box.js";

const inRepository = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "porogpu-init-"));
afterAll(() => rmSync(cwd, { recursive: true }));

const read = (file: string) => readFileSync(join(cwd, file), "utf8");
const porogpu = (...args: string[]) =>
  spawnSync(process.execPath, [inRepository("dist/cli.js"), ...args], { cwd, encoding: "utf8" });
const uncomment = (text: string) => text.replace(/^( *)(#|\/\/) (?!yaml-language-server)/gm, "$1");

test.each([
  ["case.yaml", []],
  ["new/a.json", ["new/a.json"]],
  ["deep/er/ring.yml", ["deep/er/ring.yml", "--mesh", inRepository("test/fixtures/conditions/ring.msh")]],
  ["layers.jsonc", ["layers.jsonc", "--mesh", inRepository("test/mesh/fixtures/layers-41-ascii.msh")]],
])("the starter %s runs, and stays valid with its optional keys", (file, args) => {
  expect(porogpu("init", ...args)).toMatchObject({ status: 0, stderr: "" });
  const { status, stdout, stderr } = porogpu("run", file, "--backend", "cpu", "--json");
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).probes.centre.displacement.at(-1)).toBeLessThan(0);

  const pointer = /\$schema(?:=|": ")([^"\n]+)/.exec(read(file))![1];
  const validate = new Ajv().compile(JSON.parse(read(join(file, "..", pointer))));
  const full = uncomment(read(file));
  expect(Object.keys(parseCase(full, file).problem)).toEqual(expect.arrayContaining(["gravity", "select", "solver"]));
  for (const text of [read(file), full]) expect(validate(parseCaseText(text, file).data)).toBe(true);
});

test("a starter for a mesh lists its groups, and quotes names that need it", () => {
  const box = boxMesh({ size: [1, 1], cells: [1, 1] });
  const regions = { "soft: clay": Uint32Array.of(0), null: Uint32Array.of(1) };
  const boundaries = { "007": box.boundaries.ymin, "a, b": box.boundaries.ymax, side: box.boundaries.xmin };
  const text = formatOutline([], starter(siteOf({ ...box, regions, boundaries }, "my mesh.msh")), "yaml");
  expect(text).toContain('Boundaries: "007", "a, b", "side"');
  const { problem } = parseCase(uncomment(text), "a.yaml");
  expect(problem).toMatchObject({ mesh: { file: "my mesh.msh" }, boundaries: [{ on: "007" }, { on: "a, b" }] });
  expect(Object.keys(problem.materials)).toEqual(["default", "soft: clay", "null"]);
});

test("a starter for a mesh without groups, far from the origin, runs", async () => {
  const box = boxMesh({ size: [0.3, 0.2, 0.1], cells: [2, 2, 2] });
  const mesh = { ...box, points: box.points.map((value) => value + 54321.123), boundaries: {} };
  const { problem } = parseCase(formatOutline([], starter(siteOf(mesh, "a.vtu")), "yaml"), "a.yaml");
  const { probes } = await simulate({ ...problem, mesh }, { backend: "cpu" });
  expect(probes.centre.displacement[2]).toBeLessThan(0);
});

test("init replaces nothing without --force", () => {
  porogpu("init", "kept/a.yaml");
  const files = ["kept/a.yaml", "kept/case.schema.json"];
  const written = files.map(read);
  for (const file of files) writeFileSync(join(cwd, file), "mine");
  expect(porogpu("init", "kept/a.yaml")).toMatchObject({ status: 2, stderr: expect.stringContaining("--force") });
  expect(porogpu("init", "kept/b.yaml")).toMatchObject({ status: 0, stderr: expect.stringContaining("was kept") });
  expect(files.map(read)).toEqual(["mine", "mine"]);
  porogpu("init", "kept/a.yaml", "--force");
  expect(files.map(read)).toEqual(written);
});

test("init does not take a mesh for the file to write", () => {
  expect(porogpu("init", "a.msh", "--force")).toMatchObject({ status: 2, stderr: expect.stringContaining("--mesh") });
});
