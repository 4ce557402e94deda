import { type Case, simulate } from "porogpu";
import { expect, test } from "vitest";
import { writeVtu } from "../mesh/write-vtu.js";

// Millimetres, in a plane at z = 7.
const piece = (xy: number[], cell: number[]) =>
  writeVtu([{ points: xy.flatMap((value, i) => (i % 2 ? [value, 7] : [value])), cells: [cell] }]);
const FILES: Record<string, Uint8Array> = {
  "site/body.vtu": piece([0, 0, 1000, 0, 1000, 2000, 0, 2000], [9, 0, 1, 2, 3]),
  "site/base.vtu": piece([0, 0, 1000, 0], [3, 0, 1]),
  "site/top.vtu": piece([0, 2000, 1000, 2000], [3, 0, 1]),
  "site/pin.vtu": piece([0, 0], [1, 0]),
  "site/other.vtu": piece([0, 0, 500, 0], [3, 0, 1]),
};

const solve = (top: string, select?: Case["select"]) =>
  simulate(
    {
      mesh: { file: "site/body.vtu", scale: 0.001 },
      select,
      materials: { default: { young: 4, poisson: 0, alpha: 0, storage: 1, permeability: 1, viscosity: 1 } },
      boundaries: [
        { on: "base.vtu", displacement: [null, 0], pressure: 0 },
        { on: ["pin.vtu"], displacement: [0, null] },
        { on: top, normalLoad: 1 },
      ],
      time: "steady",
      probes: { corner: [1, 2] },
    },
    { backend: "cpu", onNotice() {}, open: (path) => FILES[path] },
  );

test("conditions may be on files of lines and of points beside the mesh", async () => {
  const { probes } = await solve("top.vtu");
  expect(probes.corner.displacement).toEqual([expect.closeTo(0, 4), expect.closeTo(-0.5, 4)]);
});

test("a selection of the same name goes first", async () => {
  const { probes } = await solve("other.vtu", { boundaries: { "other.vtu": "y == 2" } });
  expect(probes.corner.displacement[1]).toBeCloseTo(-0.5, 4);
});

test("a file that is absent, from another mesh or in a formula's place is named", async () => {
  await expect(solve("tip.vtu")).rejects.toThrow("site/tip.vtu: there is no such file");
  await expect(solve("other.vtu")).rejects.toThrow(
    "boundaries[2].on: site/other.vtu: the mesh has no point at (0.5, 0)",
  );
  await expect(solve("top", { boundaries: { top: "site/top.vtu" } })).rejects.toThrow("write {file: site/top.vtu}");
});
