import { describe, expect, test } from "vitest";
import { boxMesh } from "../../src/mesh/box.js";
import { checkMesh } from "../../src/mesh/check.js";
import { describeMesh } from "../../src/mesh/describe.js";
import { signedCellMeasure } from "../../src/mesh/geometry.js";

function sortedTuples(indices: Uint32Array, length: number): number[][] {
  return Array.from({ length: indices.length / length }, (_, i) => [
    ...indices.slice(i * length, (i + 1) * length).sort(),
  ]);
}

describe.each([
  { size: [0.1, 3], cells: [3, 2], points: 12, simplices: 12, measure: 0.3 },
  { size: [0.1, 3, 0.7], cells: [3, 2, 4], points: 60, simplices: 144, measure: 0.21 },
  { size: [1, 1, 1], cells: [1, 1, 1], points: 8, simplices: 6, measure: 1 },
])("a box of $cells", ({ size, cells, points, simplices, measure }) => {
  const mesh = boxMesh({ size, cells });

  test("is filled with equal, positively oriented cells", () => {
    checkMesh(mesh);
    expect(describeMesh(mesh)).toMatchObject({
      points,
      cells: simplices,
      bounds: { min: size.map(() => 0), max: size },
    });
    expect(mesh.regions).toEqual({});
    for (let cell = 0; cell < simplices; cell++)
      expect(signedCellMeasure(mesh, cell)).toBeCloseTo(measure / simplices, 14);
  });

  test("conforms: the faces with one cell are the boundaries, and all others have two", () => {
    const cellsAtFace = new Map<string, number>();
    for (const cell of sortedTuples(mesh.cells, mesh.dimension + 1)) {
      for (const face of cell.map((_, k) => cell.toSpliced(k, 1).join()))
        cellsAtFace.set(face, (cellsAtFace.get(face) ?? 0) + 1);
    }
    const unshared = [...cellsAtFace].filter(([, count]) => count !== 2).map(([face]) => face);
    const named = Object.values(mesh.boundaries).flatMap((facets) => sortedTuples(facets, mesh.dimension).map(String));
    expect(named.sort()).toEqual(unshared.sort());
  });

  test("has each boundary exactly on its side", () => {
    expect(Object.keys(mesh.boundaries)).toHaveLength(2 * size.length);
    size.forEach((length, axis) => {
      const coordinates = (side: string) =>
        new Set(Array.from(mesh.boundaries["xyz"[axis] + side], (point) => mesh.points[point * size.length + axis]));
      expect([coordinates("min"), coordinates("max")]).toEqual([new Set([0]), new Set([length])]);
    });
  });
});

test.each([
  [[1], [1], "mesh.box.size"],
  [[1, 0], [1, 1], "mesh.box.size"],
  [[1, Infinity], [1, 1], "mesh.box.size"],
  [[1, 1], [1, 1, 1], "mesh.box.cells"],
  [[1, 1], [1, 1.5], "mesh.box.cells"],
  [[1, 1], [1, 0], "mesh.box.cells"],
  [[1, 1, 1], [1e4, 1e4, 1e4], "mesh.box.cells: 6,000,000,000,000 cells are more than the limit"],
])("size %j with cells %j is refused", (size, cells, message) => {
  expect(() => boxMesh({ size, cells })).toThrow(message);
});
