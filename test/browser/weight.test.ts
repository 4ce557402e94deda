import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { loadedBlock } from "../support/backends-case.js";
import { ROOT, runIn, usePages } from "./pages.js";

const openPage = usePages();

test("all that a page loads for a run is under 200 kB gzipped, and holds no reader, viewer or further scheme", async () => {
  const page = await openPage("plain.html", { isolated: true });
  await runIn(page, loadedBlock([3, 3, 2]), { backend: "gpu" });
  const loaded = await page.evaluate(() =>
    performance.getEntriesByType("resource").map(({ name }) => new URL(name).pathname),
  );
  const files = [...loaded.filter((path) => path.startsWith("/dist/")), "/dist/worker.js"].map((path) =>
    readFileSync(join(ROOT, path)),
  );
  const code = files.join("");
  expect(code).toContain("function simulate");
  for (const onDemand of ["function readGmsh", "function createViewer", "function radau", "function fixedStress"])
    expect(code.includes(onDemand), onDemand).toBe(false);
  expect(files.reduce((total, file) => total + gzipSync(file).length, 0)).toBeLessThan(200_000);
});
