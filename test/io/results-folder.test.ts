import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { ResultsFolder } from "../../src/io/results-folder.js";
import { encodeVtu } from "../../src/io/vtu.js";
import { makeStep, SQUARE } from "./steps.js";

let root: string;
beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), "porogpu-"));
});
afterEach(() => rmSync(root, { recursive: true }));

const step = (index: number) => makeStep(SQUARE, index, { a: { displacement: [index, 2], pressure: 3 } });
const text = (...path: string[]) => readFileSync(join(root, ...path), "utf8");
const table = (steps: number) =>
  ["time,a.ux,a.uy,a.p\n", "0,0,2,3\n", "0.1,1,2,3\n", "0.2,2,2,3\n"].slice(0, steps + 1).join("");

function collection(stem: string, steps: number): string {
  const entry = (i: number) => `  <DataSet timestep="${i / 10}" part="0" file="${stem}_000${i}.vtu"/>\n`;
  const entries = Array.from({ length: steps }, (_, i) => entry(i)).join("");
  return `<?xml version="1.0"?>\n<VTKFile type="Collection" version="1.0">\n<Collection>\n${entries}</Collection>\n</VTKFile>\n`;
}

test("the folder is made, and is complete after every step", async () => {
  const folder = await ResultsFolder.open(join(root, "a", "b"), "Löß & 土");
  for (const index of [0, 1, 2]) {
    await folder.write(step(index));
    expect(text("a", "b", "Löß & 土.pvd")).toBe(collection("Löß &#38; 土", index + 1));
    expect(text("a", "b", "probes.csv")).toBe(table(index + 1));
    expect(readFileSync(join(root, "a", "b", `Löß & 土_000${index}.vtu`))).toEqual(Buffer.from(encodeVtu(step(index))));
  }
});

test("overlapping writes keep their order, and a shorter run replaces a longer one", async () => {
  for (const steps of [3, 1]) {
    const folder = await ResultsFolder.open(root, "run");
    await Promise.all(Array.from({ length: steps }, (_, index) => folder.write(step(index))));
    expect([text("run.pvd"), text("probes.csv")]).toEqual([collection("run", steps), table(steps)]);
  }
});

test.each([
  ["../up", "_._up"],
  ['a\\b:c*"\n', "a_b_c___"],
  ["nul", "nul_"],
  ["", "results"],
  ["土".repeat(100), "土".repeat(66)],
])("the name %j stays one file name", async (name, stem) => {
  await (await ResultsFolder.open(join(root, "out"), name)).write(step(0));
  expect(readdirSync(root)).toEqual(["out"]);
  expect(new Set(readdirSync(join(root, "out")))).toEqual(
    new Set([`${stem}.pvd`, `${stem}_0000.vtu`, "probes.csv", "balance.csv"]),
  );
});

test("a folder that cannot be made is bad input", async () => {
  const file = join(root, "file");
  writeFileSync(file, "");
  await expect(ResultsFolder.open(file, "run")).rejects.toMatchObject({
    name: "InputError",
    message: `${file}: cannot use this folder for results: a file of that name is in the way (EEXIST)`,
  });
});

test.each(["run_0000.vtu", "run.pvd", "probes.csv"])("a failure to write %s names file and cause", async (file) => {
  mkdirSync(join(root, file));
  const folder = await ResultsFolder.open(root, "run");
  await expect(folder.write(step(0))).rejects.toMatchObject({
    name: "PorogpuError",
    message: expect.stringContaining(`${join(root, file)}: cannot write the file: illegal operation on a directory`),
  });
});
