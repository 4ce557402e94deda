// Needs meshio and VTK: Debian's python3-meshio and python3-vtk9, or another Python named by PYTHON.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { ResultsFolder } from "../../src/io/results-folder.js";
import { boxMesh } from "../../src/mesh/box.js";
import type { Step } from "../../src/run/results.js";
import { AWKWARD_NAME, inSpace, makeFullStep, makeStep, SQUARE, TETRAHEDRA } from "../io/steps.js";

async function writeAndRead(steps: Step[]) {
  const directory = mkdtempSync(join(tmpdir(), "porogpu-"));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const folder = await ResultsFolder.open(directory, "Löß & co");
  for (const step of steps) await folder.write(step);

  const script = fileURLToPath(new URL("read_results.py", import.meta.url));
  const python = spawnSync(process.env.PYTHON ?? "/usr/bin/python3", [script, join(directory, "Löß & co.pvd")], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  // VTK reports a bad file on standard error and carries on.
  expect({ error: python.error, stderr: python.stderr, status: python.status }).toEqual({ stderr: "", status: 0 });
  const entries = JSON.parse(python.stdout);
  expect(entries).toHaveLength(steps.length);
  return entries;
}

function expectedGrid({ mesh, time, fields }: Step) {
  const { displacement, pressure, stress, flux } = fields();
  return {
    points: inSpace(mesh.points, mesh.dimension),
    cellType: mesh.dimension === 2 ? "triangle" : "tetra",
    pointData: { displacement: inSpace(displacement, mesh.dimension), pressure: [...pressure] },
    cellData: { stress: [...stress], flux: inSpace(flux, mesh.dimension) },
    fieldData: { TimeValue: [time] },
  };
}

test("both readers get every value of a series, for meshes of many sizes", async () => {
  // Many sizes, because whether meshio confuses two arrays depends on their offsets.
  const boxes = Array.from({ length: 40 }, (_, i) => [
    boxMesh({ size: [1, 2], cells: [1 + (i % 8), 1 + (i >> 3)] }),
    boxMesh({ size: [1, 2, 3], cells: [1 + (i % 8), 1 + (i >> 3), 1] }),
  ]);
  const steps = [SQUARE, TETRAHEDRA, ...boxes.flat()].map((mesh, index) => makeStep(mesh, index));
  const entries = await writeAndRead(steps);
  steps.forEach((step, i) => {
    expect(entries[i]).toMatchObject({ time: step.time, meshio: expectedGrid(step), vtk: expectedGrid(step) });
    expect(entries[i].vtk.times).toEqual([step.time]);
  });
});

test.each([SQUARE, TETRAHEDRA])("both readers get networks and heat in $dimension dimensions", async (mesh) => {
  const { step, arrays } = makeFullStep(mesh);
  expect(await writeAndRead([step])).toMatchObject([{ meshio: arrays, vtk: arrays }]);
});

test("both readers get cells and regions, and VTK positive volumes and component names", async () => {
  const [{ meshio, vtk }] = await writeAndRead([makeStep(TETRAHEDRA)]);
  for (const grid of [meshio, vtk]) {
    expect(grid).toMatchObject({
      connectivity: [0, 1, 2, 3, 0, 1, 4, 2],
      cellData: { region: [0, 1] },
      fieldData: { "region:all": [0], [`region:${AWKWARD_NAME}`]: [1], "region:nul\\u0000": [2] },
    });
  }
  expect(vtk.volumes).toEqual([expect.closeTo(1 / 6, 14), expect.closeTo(1 / 6, 14)]);
  expect(vtk.stressComponents).toEqual(["XX", "YY", "ZZ", "XY", "YZ", "XZ"]);
});
