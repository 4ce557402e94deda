import { join } from "node:path";
import type { Case } from "porogpu";
import { expect, test } from "vitest";
import { fieldDifference } from "../support/backends-case.js";
import { ROOT, runIn, runInNode, usePages } from "./pages.js";

const FOLDER = "/test/mesh/fixtures/block";
/** One mesh in every format, and with every library that a reader may load. */
const FILES = [
  ...["meshio.msh", "meshio.mesh", "meshio.inp", "meshio.node", "binary-51.vtk"],
  ...["zlib.vtu", "lz4.vtu", "lzma.vtu", "meshio.xdmf", "dolfinx.xdmf"],
];

function layeredBlock(file: string): Case {
  const soil = { poisson: 0.25, alpha: 0.9, biotModulus: 1e7, permeability: 1e-9, viscosity: 1e-3 };
  return {
    mesh: { file },
    select: { boundaries: { base: "x < 0.01", top: "x > 0.99" } },
    materials: { 1: { ...soil, young: 1e7 }, 2: { ...soil, young: 4e7 } },
    boundaries: [
      { on: "base", displacement: [0, 0, 0] },
      { on: "top", traction: ["-1e4 * t * (1 + y)", 0, 0], pressure: 0 },
    ],
    time: { end: 2, steps: 2 },
  };
}

const openPage = usePages();
const inNode = await runInNode(layeredBlock(join(ROOT, FOLDER, FILES[0])));

test.each(["plain.html", "strict.html"])("%s reads every format by URL", async (name) => {
  const page = await openPage(name);
  for (const file of FILES) {
    const result = await runIn(page, layeredBlock(`${FOLDER}/${file}`), { backend: "cpu", precision: "f64" });
    expect(fieldDifference(result, inNode), file).toBeLessThan(1e-4);
  }
  expect(await page.evaluate(() => violations)).toEqual([]);
});

test("a page fetches a reader and its libraries only for a file that needs them", async () => {
  const page = await openPage("plain.html");
  const loadedAfter = async (file: string): Promise<string[]> => {
    await runIn(page, layeredBlock(`${FOLDER}/${file}`), { backend: "cpu" });
    const urls = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
    return urls.flatMap((url) => /\/dist\/(read-[a-z-]+?|hdf5|lzma)-[A-Z\d]+\.js$/.exec(url)?.[1] ?? []);
  };
  expect(await loadedAfter("zlib.vtu")).toEqual(["read-vtk-xml"]);
  expect(await loadedAfter("meshio.xdmf")).toEqual(["read-vtk-xml", "read-xdmf", "hdf5"]);
});
