// Linux's /dev/full refuses every write, as a full disk does.
import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ResultsFolder } from "../../src/io/results-folder.js";
import { collection, root, step, table, text, useNewFolders } from "../io/folder.js";

useNewFolders();

test("a full disk leaves the steps before it whole, and no partial file", async () => {
  const folder = await ResultsFolder.open(root, "run");
  await folder.write(step(0));
  const before = readdirSync(root);
  symlinkSync("/dev/full", join(root, "run_0001.vtu.partial"));
  await expect(folder.write(step(1))).rejects.toThrow(
    /run_0001.vtu: cannot write the file: no space left on device.*intact/,
  );
  expect([readdirSync(root), text("run.pvd"), text("probes.csv")]).toEqual([before, collection("run", 1), table(1)]);
});
