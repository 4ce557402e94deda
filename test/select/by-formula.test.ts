import { describe, expect, test } from "vitest";
import type { Selections } from "../../src/case/types.js";
import { boxMesh } from "../../src/mesh/box.js";
import type { Mesh } from "../../src/mesh/mesh.js";
import { refusal } from "../case/example.js";
import { facetsOf, moved, select } from "./helpers.js";

const block = boxMesh({ size: [0.7, 1 / 3, 10], cells: [7, 3, 4] });
const ROUNDINGS: [string, (value: number) => number][] = [
  ["f64", (value) => value + 1e-16 * Math.sin(1e3 * value + 1)],
  ["float32", Math.fround],
  ["six digits", (value) => Number(value.toPrecision(6))],
];

async function expectSides(mesh: Mesh, formula: string, sides: string) {
  const selected = await select(mesh, { boundaries: { part: formula } });
  expect(facetsOf(selected, "part"), formula).toEqual(facetsOf(mesh, ...sides.split(" ")));
}

describe.each(ROUNDINGS)("with coordinates in %s", (_, round) => {
  test.each([
    ["x == 0.7", "xmax"],
    ["y == 1/3", "ymax"],
    ["x >= 0.7 or z <= 0", "xmax zmin"],
    ["x < 0.7 and x > 0", "ymin ymax zmin zmax"],
    ["y < 1/3 and not x == 0 and z != 10", "xmax ymin zmin"],
    ["x < 1e-9", "xmin"],
    ["x > 1e-9", "xmax ymin ymax zmin zmax"],
    ["abs(x - 0.7) < 1e-12", "xmax"],
    ["y > 1/3 - 1e-9", "ymax"],
    ["z > 9.999999", "zmax"],
    ["z > 9.9", "zmax"],
    ["x == 0 or y == 0", "xmin ymin"],
    ["x == 0.7 or y == 0", "xmax ymin"],
    ["(x == 0.7) + (y == 0)", "xmax ymin"],
    ["min(0.7 - x, y) == 0", "xmax ymin"],
    ["x * y == 0", "xmin ymin"],
  ])("%s selects %s", (formula, sides) =>
    expectSides(
      moved(block, (point) => point.map(round)),
      formula,
      sides,
    ),
  );

  test.each([2, 3])("a faceted arc is found in %dD", async (dimension) => {
    const box = boxMesh({ size: [4, 1.5, 1].slice(0, dimension), cells: [4, 5, 2].slice(0, dimension) });
    const ring = moved(box, ([r, angle, ...z]) =>
      [(1 + r) * Math.cos(angle), (1 + r) * Math.sin(angle), ...z].map(round),
    );
    for (const formula of ["x^2 + y^2 == 25", "x^2 + y^2 >= 25", "abs(sqrt(x^2 + y^2) - 5) < 1e-9"]) {
      await expectSides(ring, formula, "xmax");
    }
    await expectSides(ring, "x^2 + y^2 <= 1", "xmin");
  });

  test("points and cell centres on a threshold go by the comparison's meaning", async () => {
    const { nodeSets, regions } = await select(
      moved(block, (point) => point.map(round)),
      {
        nodeSets: { below: "x < 0.3", upTo: "x <= 0.3", corner: "x == 0.7 and y == 1/3 and z == 10" },
        regions: { left: "x < 0.35", right: "x >= 0.35" },
      },
    );
    expect(Object.values(nodeSets!).map(({ length }) => length)).toEqual([60, 80, 1]);
    // Of a brick's six tetrahedra, two have their centre to the left of its middle and two on it.
    expect([regions.left.length, regions.right.length]).toEqual([12 * (18 + 2), 12 * (18 + 4)]);
  });
});

test.each([1e-9, 1e6])("the unit of length may be %d", async (unit) => {
  const mesh = moved(block, (point) => point.map((value) => Math.fround(value * unit)));
  await expectSides(mesh, `x == 0.7 * ${unit} or z == 0`, "xmax zmin");
});

test("map coordinates in float32 are forgiven across, while thin layers stay apart", async () => {
  const site = boxMesh({ size: [100, 100, 0.004], cells: [10, 10, 4] });
  const mesh = moved(site, ([x, y, z]) => [x + 512345.67, y + 5412345.3, z + 300].map(Math.fround));
  await expectSides(mesh, "y == 5412445.3 or x <= 512345.67 or z == 300.004", "ymax xmin zmax");
  expect((await select(mesh, { nodeSets: { layer: "z == 300.001" } })).nodeSets!.layer).toHaveLength(121);
});

test("a dipping film is not taken for the surface under it", async () => {
  const mesh = moved(boxMesh({ size: [1000, 2], cells: [4, 2] }), ([x, y]) => [x, x + [0, 1e-4, 50][y]]);
  expect((await select(mesh, { nodeSets: { base: "y == x" } })).nodeSets!.base).toHaveLength(5);
});

test("a flat cap with all its corners on the rim is no part of the mantle", async () => {
  const mesh: Mesh = {
    dimension: 3,
    points: Float64Array.of(5, 0, 0, 4, 3, 0, 3, 4, 0, 4, 3, 1),
    cells: Uint32Array.of(0, 1, 2, 3),
    regions: {},
    boundaries: { sides: Uint32Array.of(0, 1, 3, 1, 2, 3, 0, 2, 3) },
  };
  await expectSides(mesh, "x^2 + y^2 == 25", "sides");
});

test("node sets give regions and boundaries, unused points are left out, and the given mesh stays as it is", async () => {
  const given = {
    ...block,
    points: Float64Array.of(...block.points, 0, 0, 0),
    nodeSets: { top: block.boundaries.zmax },
  };
  const before = structuredClone(given);
  const mesh = await select(given, {
    regions: { base: { nodes: "low" } },
    boundaries: { lid: { nodes: "top" } },
    nodeSets: { low: "z <= 2.5" },
  });
  expect(mesh.nodeSets!.low).toHaveLength(64);
  expect(mesh.regions.base).toHaveLength(126);
  expect(facetsOf(mesh, "lid")).toEqual(facetsOf(block, "zmax"));
  expect(given).toEqual(before);
});

test.each<[Selections, string]>([
  [{ boundaries: { a: "z == 10.01" } }, "x from 0 to 0.7, y from 0 to 0.3333333333, z from 0 to 10"],
  [{ boundaries: { a: "z == 5" } }, 'select.boundaries.a: "z == 5" holds for no facet of the surface'],
  [{ regions: { a: "z == 0" } }, "has to hold at its centre"],
  [{ boundaries: { xmin: "x == 0" } }, 'already has a boundary "xmin"'],
  [{ nodeSets: { xmin: "x == 0" } }, 'already has a boundary "xmin"'],
  [{ regions: { default: "x > 0" } }, "choose another name"],
  [{ regions: { a: "x > t" } }, "cannot have t"],
  [{ nodeSets: { a: "x - 0.7" } }, "write a comparison"],
  [{ nodeSets: { base: "z == 0" }, boundaries: { a: { nodes: "bsae" } } }, 'did you mean "base"?'],
  [{ nodeSets: { edge: "x + y == 0" }, boundaries: { a: { nodes: "edge" } } }, 'within the node set "edge"'],
])("%j is refused", async (selections, cause) => {
  expect(await refusal(() => select(block, selections))).toContain(cause);
});
