import { describe, expect, test } from "vitest";
import { describeMesh } from "../../src/mesh/describe.js";
import type { Mesh } from "../../src/mesh/mesh.js";
import { expectSurvivesDamage, readFiles } from "./read-files.js";

const CUBE_NODES = "1,,,\n2,1.\n3,1,1\n4,0,1\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,,1,1\n";

const ASSEMBLY = `*Heading
 Two bricks * 2
*Part, name=Brick
*Node
${CUBE_NODES}*Element, type=C3D8RP,
 elset=Body
10, 1, 2, 3, 4,
** a comment within a record
 5, 6, 7, 8
*Nset, nset=Set-1
7,
*End Part
*Assembly, name=Assembly
*Instance, name=A, part=brick
*End Instance
*Instance, name="B b", part=Brick
3, 0, 0
0, 0, 0, 0, 0, 2, 90
*End Instance
*Nset, nset=SET-1, instance=A, generate
1, 2000000000, 3
*Nset, nset=both
a.set-1, "B b".2, Set-1
*Elset, elset=_Top_S2, internal, instance="B b"
10
*Surface, type=ELEMENT, name=Top
_Top_S2, S2
*Surface, type=NODE, name=tip
A.8, 1.
*End Assembly
`;

const positions = ({ dimension, points }: Mesh, indices: Uint32Array) =>
  [...new Set(indices)]
    .map((i) => Array.from(points.subarray(dimension * i, dimension * (i + 1)), (x) => Math.round(x) + 0).join(""))
    .sort();

test.each(["\n", "\r\n"])("instances are placed, and their sets named (%j)", async (lineEnd) => {
  const mesh = await readFiles({ "m.txt": ASSEMBLY.replaceAll("\n", lineEnd) });
  const { measure, regions, boundaries } = describeMesh(mesh);
  expect(measure).toBeCloseTo(2, 12);
  expect({ regions, boundaries }).toEqual({
    regions: { Body: 12, "A.Body": 6, "B b.Body": 6 },
    boundaries: { Top: 2 },
  });
  expect(positions(mesh, mesh.boundaries.Top)).toEqual(["-131", "-141", "031", "041"]);
  expect(mesh.nodeSets).toEqual({
    "SET-1": Uint32Array.of(0, 3, 6),
    "A.Set-1": Uint32Array.of(6),
    "B b.Set-1": Uint32Array.of(14),
    both: Uint32Array.of(0, 3, 6, 9),
    tip: Uint32Array.of(7),
  });
});

test("instances that touch, and a tie between them, bring notices", async () => {
  const notices: string[] = [];
  await readFiles({ "m.inp": `${ASSEMBLY.replace("3, 0, 0", "1, -1, 0")}*Tie, name=t\n` }, notices);
  expect(notices.join()).toMatch(/\*TIE is ignored.*4 points lie on others/);
});

describe("faces go by Abaqus's numbers", () => {
  test.each([
    ["C3D8", "12345678", "1234 5678 1256 2367 3478 1458"],
    ["C3D6P", "124568", "124 568 1256 2468 1458"],
    ["C3D5", "12345", "1234 125 235 345 145"],
    ["C3D10MP", "1245777777", "124 125 245 145"],
    ["CPE8RP", "12347777", "12 23 34 14"],
    ["CPS3", "124", "12 24 14"],
  ])("%s", async (type, nodes, faces) => {
    const surfaces = faces.split(" ").map((_, k) => `*SURFACE,NAME=${k}\n1,s${k + 1}\n`);
    const text = `*ELEMENT,TYPE=${type}\n1,${[...nodes].join()}\n*NODE\n${CUBE_NODES}${surfaces.join("")}`;
    const { boundaries } = await readFiles({ "m.inp": text });
    const found = Object.values(boundaries).map((points) =>
      [...new Set(points)]
        .map((point) => point + 1)
        .sort()
        .join(""),
    );
    expect(found.join(" ")).toBe(faces);
  });
});

test("a surface without a face is the free sides of its elements", async () => {
  const text = `*NODE\n${CUBE_NODES}*ELEMENT,TYPE=CPE3\n1,1,2,3\n2,1,3,4\n*ELSET,ELSET=e\n1.0\n*SURFACE,NAME=skin\ne,\n`;
  expect((await readFiles({ "m.inp": text })).boundaries).toEqual({ skin: Uint32Array.of(0, 1, 1, 2) });
});

test("lines keep their ends wherever the middle node is listed, and springs are left out", async () => {
  const notices: string[] = [];
  const text = `*NODE\n${CUBE_NODES}9,.5\n*ELEMENT,TYPE=CPS3\n1,1,2,3\n*ELEMENT,TYPE=T2D3,ELSET=a\n2,1,9,2
*ELEMENT,TYPE=B33H,ELSET=b\n3,1,2,9\n*ELEMENT,TYPE=SPRINGA\n4,1,2\n*NSET,NSET=n,ELSET=a\n`;
  const { boundaries, nodeSets } = await readFiles({ "m.inp": text }, notices);
  const ends = Uint32Array.of(0, 1);
  expect({ boundaries, nodeSets }).toEqual({ boundaries: { a: ends, b: ends }, nodeSets: { n: ends } });
  expect(notices).toEqual(["m.inp: elements of type SPRINGA are left out"]);
});

describe("included files", () => {
  const files = {
    "m.inp": "*NODE, NSET=all,\n*INCLUDE, INPUT=parts\\Mesh.inp\n2, 1, 3, 4\n",
    "parts/Mesh.inp": `${CUBE_NODES}*ELEMENT, TYPE=CPE3, INPUT="cells, first.txt"`,
    "parts/cells, first.txt": "1, 1, 2, 3",
  };

  test("may hold keywords, or data for an earlier one", async () => {
    expect(describeMesh(await readFiles(files))).toMatchObject({ cells: 2, measure: 1, nodeSets: { all: 8 } });
  });

  test("are named in errors", async () => {
    const damaged = { ...files, "parts/cells, first.txt": "\n1, 1, 2, 30" };
    await expect(readFiles(damaged)).rejects.toThrow("parts/cells, first.txt:2: an element uses node 30");
  });

  test("may not include themselves", async () => {
    await expect(readFiles({ "m.inp": "*INCLUDE,INPUT=m.inp\n".repeat(9) })).rejects.toThrow("m.inp:1: files include");
  });
});

test.each([
  ["2,1.", "2,1.x", 'm.inp:6: expected a number, found "1.x"'],
  ["2,1.", "1,1.", "m.inp:6: node 1 is defined twice"],
  [" 5, 6, 7, 8\n", " 5, 6, 7\n", "m.inp:17: a C3D8RP element has 8 nodes, but this one has fewer"],
  ["type=C3D8RP,", "", "m.inp:13: *ELEMENT needs the parameter TYPE"],
  ["*Node\n", "*Node, system=C\n", "m.inp:4: SYSTEM=C is not supported"],
  ["*End Part", "*Ngen\n1, 8\n*End Part", "m.inp:20: *NGEN is not supported"],
  ["*End Part", "**", "m.inp:3: this *PART has no *END PART"],
  ["part=brick", "part=block", "m.inp:22: there is no part named block"],
  ["0, 0, 2, 90", "0, 0, 0, 90", "m.inp:26: the two points on the axis"],
  ["a.set-1", "a.set-2", 'm.inp:31: no node set named "a.set-2"'],
  ["_S2, S2", "_S2, S7", "m.inp:35: a hexahedron has no face S7"],
])("%j changed to %j is reported where it is", async (before, after, message) => {
  await expect(readFiles({ "m.inp": ASSEMBLY.replace(before, after) })).rejects.toThrow(message);
});

test("damage gives a well-formed mesh or an InputError", async () => {
  await expectSurvivesDamage({ "m.inp": ASSEMBLY }, "m.inp");
});
