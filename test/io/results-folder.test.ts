import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ResultsFolder } from "../../src/io/results-folder.js";
import { encodeVtu } from "../../src/io/vtu.js";
import { collection, root, step, table, text, useNewFolders } from "./folder.js";
import { makeStep, SQUARE } from "./steps.js";

useNewFolders();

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
    const folder = await ResultsFolder.open(root, "run", { earlier: "replace" });
    await Promise.all(Array.from({ length: steps }, (_, index) => folder.write(step(index))));
    expect([text("run.pvd"), text("probes.csv")]).toEqual([collection("run", steps), table(steps)]);
    expect(readdirSync(root).filter((file) => file.endsWith(".vtu"))).toHaveLength(steps);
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
    message: `${file}: cannot use this folder for results: not a directory (ENOTDIR)`,
  });
});

test.each(["run_0000.vtu", "run.pvd", "probes.csv"])("a failure to write %s names file and cause", async (file) => {
  const folder = await ResultsFolder.open(root, "run");
  mkdirSync(join(root, file));
  await expect(folder.write(step(0))).rejects.toMatchObject({
    name: "PorogpuError",
    message: expect.stringContaining(`${join(root, file)}: cannot write the file: illegal operation on a directory`),
  });
});

test.each(["run_0007.vtu", "run.pvd", "probes.csv"])(
  "%s of an earlier run is not overwritten unasked",
  async (file) => {
    for (const other of ["run_7.vtu", "runs_0007.vtu", "notes.txt"]) writeFileSync(join(root, other), "");
    await ResultsFolder.open(root, "run");
    writeFileSync(join(root, file), "");
    await expect(ResultsFolder.open(root, "run")).rejects.toThrow(`${join(root, file)}: this is from an earlier run`);
    await (await ResultsFolder.open(root, "run", { earlier: "replace" })).write(step(0));
    expect(readdirSync(root)).toEqual(expect.arrayContaining(["run_7.vtu", "runs_0007.vtu", "notes.txt"]));
  },
);

test("a continued run keeps the steps before its first, and drops a torn line", async () => {
  const before = await ResultsFolder.open(root, "run");
  for (const index of [0, 1, 2, 3]) await before.write(step(index));
  writeFileSync(join(root, "probes.csv"), `${table(3)}0.3`);
  await (await ResultsFolder.open(root, "run", { earlier: "continue" })).write(step(2));
  expect([text("run.pvd"), text("probes.csv")]).toEqual([collection("run", 3), table(3)]);
  expect(readdirSync(root).filter((file) => file.endsWith(".vtu"))).toHaveLength(3);
});

test.each([
  ["other probes", makeStep(SQUARE, 1), /probes.csv: its heading is not this run's/],
  [
    "other values",
    makeStep(SQUARE, 1, { a: { displacement: [1, 2], pressure: 3.001 } }),
    /probes.csv: its row for t = 0.1 is not/,
  ],
  ["a gap", step(5), /run.pvd: it lacks the step at t = 0.5/],
])("a continued run with %s is refused, and changes nothing", async (_, first, message) => {
  const before = await ResultsFolder.open(root, "run");
  for (const index of [0, 1, 2]) await before.write(step(index));
  const files = readdirSync(root);
  const folder = await ResultsFolder.open(root, "run", { earlier: "continue" });
  await expect(folder.write(first)).rejects.toThrow(message);
  expect([readdirSync(root), text("run.pvd"), text("probes.csv")]).toEqual([files, collection("run", 3), table(3)]);
});
