import { boxMesh, type Case } from "porogpu";
import { describe, expect, test } from "vitest";
import { octantMesh } from "../../examples/verification/benchmarks.js";
import { parseCase } from "../../src/io/parse-case.js";
import { GALLERY } from "../../src/studio/gallery.js";
import { roundInside } from "../../src/studio/inside.js";
import { type Project, withFiles } from "../../src/studio/project.js";
import { exactSolution } from "../../src/studio/worker/exact.js";
import { strideFor } from "../../src/studio/worker/recording.js";
import { readText } from "./site.js";

describe("an exact solution", async () => {
  const names = ["terzaghi", "mandel", "cryer", "barry-mercer"];
  const texts = await Promise.all(names.map((name) => readText(`examples/verification/${name}.yaml`)));
  const exactAfter = (name: string, ...edits: string[]): ReturnType<typeof exactSolution> => {
    const caseWith = (edits: string[]): Case => parseCase(texts[names.indexOf(name)], "case.yaml", edits).problem;
    return exactSolution(`${name}.yaml`, caseWith([]), caseWith(edits));
  };

  test.each([
    ["terzaghi", "materials.default.permeability=[1e-14, 2e-14]"],
    ["terzaghi", "materials.default.young=1e7 * (1 + y)"],
    ["terzaghi", "boundaries[2].normalLoad=1e4 * t"],
    ["terzaghi", "boundaries[0].pressure=0"],
    ["terzaghi", "initial=steady"],
    ["terzaghi", "source=1e-9"],
    ["barry-mercer", "time=steady"],
    ["mandel", "boundaries[2].on=xmin"],
    ["cryer", "mesh.scale=2"],
    ["barry-mercer", "pointSources[0].rate=1e-5"],
  ])("of %s ends with %s", (name, edit) => expect(exactAfter(name, edit)).toBeUndefined());

  test("takes the material in any of its forms, and the size of the box", () => {
    const lame = "{lambda: 4e6, mu: 4e6, alpha: 1, storage: 2e-10, permeability: 1e-14, viscosity: 1e-3}";
    const { pressure } = exactAfter("terzaghi")!.at(1000)([0, 0.5]);
    const twice = exactAfter("terzaghi", `materials.default=${lame}`, "mesh.box.size=[1, 2]", "elements=P1/P1")!;
    // Twice the height takes four times as long.
    expect(twice.at(4000)([0, 1]).pressure / pressure).toBeCloseTo(1, 10);
  });
});

test("a point just outside a flat or a curved surface is moved inside", () => {
  expect(roundInside(boxMesh({ size: [1, 0.2496], cells: [4, 2] }), [1.0000001, 0.2496001])).toEqual([1, 0.249]);
  const mesh = octantMesh(2);
  const corner = [0, 1, 2].map(() => (1 + 1e-7) / Math.sqrt(3));
  expect(roundInside(mesh, corner)).toEqual([0.577, 0.577, 0.577]);
});

test("fewer steps are kept of a larger mesh", () => {
  const [small, large] = [2, 40].map((cells) => boxMesh({ size: [1, 1, 1], cells: [cells, cells, cells] }));
  expect(strideFor(small, 2000)).toBe(1);
  // A step of this one has 81³ nodes of four doubles.
  expect((2000 / strideFor(large, 2000)) * 81 ** 3 * 32).toBeLessThan(512 * 2 ** 20);
});

describe("a drop on an example", () => {
  const text = "mesh: { file: cryer.msh }";
  const origin = { example: GALLERY.find(({ id }) => id === "cryer")!, text };
  const cryer: Project = { name: "cryer.yaml", text, origin, files: new Map([["cryer.msh", new Uint8Array(1)]]) };
  const drop = (files: Record<string, string>): Project =>
    withFiles(cryer, new Map(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])), false);

  test("of another mesh under its mesh's name keeps the case, but not the exact solution", () => {
    expect(drop({ "cryer.msh": "" })).toMatchObject({ text, origin: undefined, waiting: [] });
  });

  test("of a case keeps the example's mesh only if the case names it", () => {
    expect(drop({ "mine.json": '{"mesh": {"file": "a/cryer.msh"}}' }).files.has("cryer.msh")).toBe(true);
    expect(drop({ "mine.yaml": "mesh: { file: notcryer.msh }" }).files.size).toBe(0);
  });

  test("of a folder's files offers the largest mesh for a starter, and takes no schema for a case", () => {
    const files = { "top.vtu": "1", "body.vtu": "12", "load.csv": "123", "case.schema.json": "{}" };
    expect(drop(files)).toMatchObject({ text, waiting: ["body.vtu", "top.vtu"] });
  });
});
