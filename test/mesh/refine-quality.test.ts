// The table of shapes in docs/meshes.md.
import { readMesh } from "porogpu/node";
import { expect, test } from "vitest";
import { boxMesh } from "../../src/mesh/box.js";
import { type Mesh, pointCount } from "../../src/mesh/mesh.js";
import { refineMesh } from "../../src/mesh/refine/refine.js";
import { distortedBox } from "../support/distorted-mesh.js";
import { allCells, positionOf, worstCell, worstQuality } from "./refine-measures.js";

function worstOver(rounds: number, mesh: Mesh, mark: (mesh: Mesh) => ArrayLike<number>): number {
  let worst = 1;
  for (let round = 0; round < rounds; round++) {
    mesh = refineMesh(mesh, mark(mesh)).mesh;
    worst = Math.min(worst, worstQuality(mesh));
  }
  return worst;
}

/** Marks the cell whose centre is nearest to a point that never becomes a corner. */
function towardsPoint(corners: number[][]): (mesh: Mesh) => number[] {
  const weights = corners.length === 3 ? [0.21, 0.33, 0.46] : [0.13, 0.21, 0.29, 0.37];
  const target = corners[0].map((_, axis) => corners.reduce((sum, corner, k) => sum + weights[k] * corner[axis], 0));
  return ({ dimension: d, points, cells }) => {
    let [nearest, least] = [0, Infinity];
    for (let cell = 0; cell * (d + 1) < cells.length; cell++) {
      let square = 0;
      for (let axis = 0; axis < d; axis++) {
        let offset = 0;
        for (let k = 0; k <= d; k++) offset += points[cells[cell * (d + 1) + k] * d + axis] - target[axis];
        square += offset ** 2;
      }
      if (square < least) [nearest, least] = [cell, square];
    }
    return [nearest];
  };
}

/** Marks the cells with an edge on the line between the first two corners. */
function alongEdge([a, b]: number[][]): (mesh: Mesh) => Uint32Array {
  const distance = (p: number[], q: number[]) => Math.hypot(...p.map((x, axis) => x - q[axis]));
  const isOnEdge: number[] = [];
  return (mesh) => {
    while (isOnEdge.length < pointCount(mesh)) {
      const p = positionOf(mesh, isOnEdge.length);
      isOnEdge.push(Number(distance(a, p) + distance(p, b) < (1 + 1e-11) * distance(a, b)));
    }
    const size = mesh.dimension + 1;
    const cornersOn = new Uint8Array(mesh.cells.length / size);
    mesh.cells.forEach((point, k) => (cornersOn[Math.floor(k / size)] += isOnEdge[point]));
    return allCells(mesh).filter((cell) => cornersOn[cell] === 2);
  };
}

test.each<[string, () => Mesh | Promise<Mesh>, number[]]>([
  ["squares", () => boxMesh({ size: [1, 1], cells: [3, 3] }), [0.87, 0.87, 0.87, 0.87]],
  ["distorted squares", () => distortedBox([3, 3]), [0.74, 0.69, 0.64, 0.69]],
  ["cubes", () => boxMesh({ size: [1, 1, 1], cells: [3, 3, 3] }), [0.76, 0.43, 0.54, 0.5]],
  ["bricks", () => boxMesh({ size: [1, 2, 3], cells: [3, 3, 3] }), [0.49, 0.28, 0.33, 0.25]],
  ["distorted cubes", () => distortedBox([3, 3, 3]), [0.55, 0.4, 0.39, 0.14]],
  ["the footing", () => readMesh("examples/footing/footing-small.msh"), [0.4, 0.23, 0.24, 0.23]],
  ["the brain", () => readMesh("examples/brain/brain.msh"), [0.3, 0.19, 0.19, 0.19]],
])("the worst shapes in %s are those of the manual", async (_, load, figures) => {
  const mesh = await load();
  const size = mesh.dimension + 1;
  const first = size * worstCell(mesh);
  const corners = Array.from(mesh.cells.subarray(first, first + size), (point) => positionOf(mesh, point));
  const worst = [
    worstQuality(mesh),
    worstOver(16, mesh, towardsPoint(corners)),
    worstOver(8, mesh, alongEdge(corners)),
    worstOver(16, mesh, (mesh) => [worstCell(mesh)]),
  ];
  expect(worst.map((value) => Number(value.toFixed(2)))).toEqual(figures);
});
