import { expect, test } from "vitest";
import { boxMesh } from "../../src/mesh/box.js";
import type { RawMesh, Shape } from "../../src/mesh/formats/raw-mesh.js";
import type { Mesh } from "../../src/mesh/mesh.js";
import { refusal } from "../case/example.js";
import { chunks, facetsOf, moved, select } from "./helpers.js";

const cube = boxMesh({ size: [2, 2, 2], cells: [2, 2, 2] });
const square = boxMesh({ size: [2, 2], cells: [2, 2] });
const part = { part: { file: "part.vtu" } };

/** Elements that share no points. In text, a point is its three digits. */
function fileOf(shape: Shape, elements: string[] | number[][][]): RawMesh {
  const lists = elements.map((each) =>
    typeof each === "string" ? each.split(" ").map((point) => [...point].map(Number)) : each,
  );
  const points = Float64Array.from(lists.flat(2));
  const nodes = new Uint32Array(points.length / 3).map((_, k) => k);
  return { points, blocks: [{ type: { shape, nodesPerElement: lists[0].length }, nodes, groups: [] }] };
}

function trianglesOf(mesh: Mesh, ...names: string[]): RawMesh {
  const points = chunks(mesh.points, 3);
  const facets = names.flatMap((name) => chunks(mesh.boundaries[name], 3));
  return fileOf(
    "triangle",
    facets.map((facet) => facet.map((point) => points[point])),
  );
}

test("two faces come without the triangles that span their corner", async () => {
  const mesh = await select(cube, { boundaries: part }, trianglesOf(cube, "xmax", "ymin"));
  expect(facetsOf(mesh, "part")).toEqual(facetsOf(cube, "xmax", "ymin"));
});

test("a file in float32 matches a mesh in f64 on a map", async () => {
  const site = moved(cube, ([x, y, z]) => [10.1 * x + 512345.67, 10.1 * y + 5412345.3, 0.01 * z]);
  const file = trianglesOf(
    moved(site, (point) => point.map(Math.fround)),
    "zmax",
  );
  expect(facetsOf(await select(site, { boundaries: part }, file), "part")).toEqual(facetsOf(cube, "zmax"));
});

test("a quadrilateral inside the body gives its two triangles", async () => {
  const mesh = await select(cube, { boundaries: part }, fileOf("quadrilateral", ["001 101 111 011"]));
  const points = chunks(cube.points, 3);
  const corners = [...mesh.boundaries.part].map((point) => points[point].join(""));
  expect(corners).toHaveLength(6);
  expect(new Set(corners)).toEqual(new Set(["001", "101", "111", "011"]));
});

test("lines of second order are scaled and laid into the mesh's plane", async () => {
  const file = fileOf("line", ["074 274 174", "274 474 374"]);
  const mesh = await select({ ...square, plane: "xz" }, { boundaries: part }, file, 0.5);
  expect(facetsOf(mesh, "part")).toEqual(facetsOf(square, "ymax"));
});

test("a subdomain gives its cells, its points and its share of the surface", async () => {
  const file = fileOf("hexahedron", ["000 100 110 010 001 101 111 011"]);
  const { regions, nodeSets, boundaries } = await select(
    cube,
    { regions: part, nodeSets: part, boundaries: part },
    file,
  );
  expect(regions.part).toEqual((await select(cube, { regions: { part: "max(x, y, z) < 1" } })).regions.part);
  expect([nodeSets!.part.length, boundaries.part.length / 3]).toEqual([8, 6]);
});

test("a solid that was split around its centre gives all its cells", async () => {
  const brick = boxMesh({ size: [2, 2, 2], cells: [1, 1, 1] });
  const sides = Object.values(brick.boundaries).flatMap((facets) => chunks(facets, 3));
  const mesh = {
    ...brick,
    points: Float64Array.of(...brick.points, 1, 1, 1),
    cells: Uint32Array.from(sides.flatMap((side) => [...side, 8])),
  };
  const file = fileOf("hexahedron", ["000 200 220 020 002 202 222 022"]);
  expect((await select(mesh, { regions: part }, file)).regions.part).toHaveLength(12);
});

test("points give a node set, with or without elements", async () => {
  const file = fileOf("point", ["220"]);
  expect((await select(square, { nodeSets: part }, file)).nodeSets!.part).toEqual(Uint32Array.of(8));
  expect((await select(square, { nodeSets: part }, { ...file, blocks: [] })).nodeSets!.part).toEqual(Uint32Array.of(8));
});

test.each([
  ["boundaries", fileOf("line", ["000 300"]), "select.boundaries.part: part.vtu: the mesh has no point at (3, 0)"],
  ["boundaries", fileOf("line", ["000 100", "020 220"]), "no facet in the element with the corners (0, 2), (2, 2)"],
  ["boundaries", fileOf("point", ["000"]), "name a node set"],
  ["regions", fileOf("line", ["000 100"]), "list it under select.boundaries"],
  ["regions", fileOf("triangle", ["000 200 020"]), "no cell in the element"],
])("a file that does not fit is refused for %s", async (kind, file, cause) => {
  expect(await refusal(() => select(square, { [kind]: part }, file))).toContain(cause);
});
