import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import type { Mesh } from "../../src/mesh/mesh.js";
import { Files } from "../../src/run/files.js";
import { expectSurvivesDamage, readFiles } from "./read-files.js";

const SOLID = {
  "m.1.node":
    "# two tetrahedra\n5 3 1 1\n1 0 0 0 .5 0\n2 1 0 0 .5 4\n\n3 0 1 0 .5 0\n4 0 0 1 .5 0 # top\n5 0 0 -1 .5 0\n",
  "m.1.ele": "2 4 2\n1 1 2 3 4 0.25 10\n2 1 2 3 5 0.75 -20\n# the end",
  "m.1.face": "2 1\n1 1 2 4 6 1 -1\n2 1 2 3 0 1 2\n",
  "m.1.edge": "1 1\n1 4 3 9\n",
};

const solid: Mesh = {
  dimension: 3,
  points: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -1),
  cells: Uint32Array.of(0, 1, 2, 3, 0, 1, 2, 4),
  regions: { 10: Uint32Array.of(0), "-20": Uint32Array.of(1) },
  boundaries: { 6: Uint32Array.of(0, 1, 3) },
  nodeSets: { 4: Uint32Array.of(1), 9: Uint32Array.of(2, 3) },
  cellData: { attribute: Float64Array.of(0.25, 0.75), attribute2: Float64Array.of(10, -20) },
};

test.each([
  ["m.1.node", ""],
  ["m.1.ele", ""],
  ["m.1.ele.gz", ".gz"],
])("%s finds the files beside it", async (name, suffix) => {
  const folder = mkdtempSync(join(tmpdir(), "porogpu-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [path, text] of Object.entries(SOLID))
    writeFileSync(join(folder, path + suffix), suffix ? gzipSync(text) : text);
  expect(await new Files().mesh(join(folder, name))).toEqual(solid);

  rmSync(join(folder, `m.1.edge${suffix}`));
  const { blocks } = await new Files().rawMesh(join(folder, name));
  expect(blocks.map(({ type }) => type.shape)).toEqual(["tetrahedron", "triangle"]);
});

test.each(["1 1 2 4 6", "1 1 2 4 6 1 -1", "1 1 2 4 5 5 5 6", "1 1 2 4 5 5 5 6 1 -1"])(
  "the marker is found in the face %j of a second-order mesh",
  async (face) => {
    const mesh = await readFiles({ ...SOLID, "m.1.ele": "1 10 0\n1 1 2 3 4 5 5 5 5 5 5", "m.1.face": `1 1\n${face}` });
    expect(mesh.boundaries).toEqual(solid.boundaries);
  },
);

test.each([{ "t.edge": "2 1\n0 0 1 2\n1 1 2 0\n" }, { "t.poly": "0 2 0 1\n1 1\n0 0 1 2\n1\n0 0.1 0.1\n" }])(
  "Triangle's files, numbered from 0, give a boundary (%#)",
  async (outline) => {
    expect(await readFiles({ "t.ele": "1 3\n0 0 1 2", "t.node": "3 2\n0 0 0\n1 1 0\n2 0 1", ...outline })).toEqual({
      dimension: 2,
      points: Float64Array.of(0, 0, 1, 0, 0, 1),
      cells: Uint32Array.of(0, 1, 2),
      regions: {},
      boundaries: { 2: Uint32Array.of(0, 1) },
    });
  },
);

test("extensions may be in either case", async () => {
  const files = { "m.NODE": SOLID["m.1.node"], "m.ele": SOLID["m.1.ele"], "m.FACE": SOLID["m.1.face"] };
  expect((await readFiles(files)).boundaries).toEqual(solid.boundaries);
});

test("a missing companion is named", async () => {
  await expect(readFiles({ "in/m.node": SOLID["m.1.node"] })).rejects.toThrow("in/m.ele: m.node needs this file");
});

test.each([
  ["m.1.node", "5 3", "9999999 3", "m.1.node:8: expected a whole number, but the file ends here"],
  ["m.1.node", "5 3", "4 3", "m.1.node:8: expected the end of the file"],
  ["m.1.ele", "2 4 2", "2 4 99999", "m.1.ele:2: the line has fewer values"],
  ["m.1.ele", "2 4 2", "2 8 2", "m.1.ele:1: a cell has 4 or 10 nodes in 3D, not 8"],
  ["m.1.face", "1 2 3", "1 2 0", "m.1.face:3: node 0 is not in the .node file"],
] as const)("in %s, %j changed to %j is reported where it is", async (name, before, after, message) => {
  await expect(readFiles({ ...SOLID, [name]: SOLID[name].replace(before, after) })).rejects.toThrow(message);
});

test.each(Object.keys(SOLID))("damage to %s gives a well-formed mesh or an InputError", async (name) => {
  await expectSurvivesDamage(SOLID, name);
});
