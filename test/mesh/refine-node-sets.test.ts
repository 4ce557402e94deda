import { expect, test } from "vitest";
import { indicesWhere } from "../../src/index-arrays.js";
import { boxMesh } from "../../src/mesh/box.js";
import { cellCount, type Mesh, pointCount } from "../../src/mesh/mesh.js";
import { refineMesh } from "../../src/mesh/refine/refine.js";
import { allCells, positionOf } from "./refine-measures.js";

type Holds = (position: number[]) => boolean;

const at =
  (...pins: number[][]): Holds =>
  (position) =>
    pins.some((pin) => String(pin) === String(position));

// The boxes have cells of size 1.
test.each<[string, number[], Holds]>([
  ["a side", [3, 3], ([x]) => x === 0],
  ["a face", [2, 2, 2], ([, , z]) => z === 2],
  ["part of a face", [3, 2, 2], ([x, , z]) => z === 2 && x <= 1],
  ["two sides, with an edge across their corner", [2, 2], ([x, y]) => x === 2 || y === 0],
  ["the whole surface", [2, 2, 2], (position) => position.some((x) => x === 0 || x === 2)],
  ["two patches, a cell apart", [3, 3, 1], ([x, y, z]) => z % 1 === 0 && [x, y].every((s) => s >= 1 && s <= 2)],
  ["a line inside a square", [3, 2], ([, y]) => y === 1],
  ["an edge of a box", [2, 2, 2], ([x, y]) => x === 0 && y === 0],
  ["a well inside a box", [2, 2, 3], ([x, y, z]) => x === 1 && y === 1 && z >= 1],
  ["a plane inside a box", [2, 2, 2], ([x]) => x === 1],
  ["a whole square", [2, 2], () => true],
  ["half of a box", [4, 2, 2], ([x]) => x >= 2],
  ["one pin", [2, 2], at([1, 1])],
  ["two pins with an edge between them", [3, 3], at([1, 1], [2, 2])],
  ["two such pins on a surface", [2, 2, 2], at([0, 0, 0], [1, 0, 0])],
])("a node set that is %s stays just that", (_, cells, holds) => {
  const setOf = (mesh: Mesh) => indicesWhere(pointCount(mesh), (point) => holds(positionOf(mesh, point)));
  const box = boxMesh({ size: cells, cells });
  let mesh: Mesh = { ...box, nodeSets: { set: setOf(box) } };
  for (const marks of [(mesh: Mesh) => [0, cellCount(mesh) - 1], allCells, (mesh: Mesh) => [cellCount(mesh) >> 1]]) {
    mesh = refineMesh(mesh, marks(mesh)).mesh;
    expect(mesh.nodeSets!.set).toEqual(setOf(mesh));
  }
});
