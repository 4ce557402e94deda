import fc from "fast-check";
import { expect, test } from "vitest";
import { VERTEX_FLOATS } from "../../shaders/surface.js";
import { boxMesh } from "../../src/mesh/box.js";
import { cross, difference, dot, type Vector } from "../../src/mesh/geometry.js";
import { anchor } from "../../src/viewer/geometry/anchor.js";
import { Body } from "../../src/viewer/geometry/body.js";
import { planeThrough } from "../../src/viewer/geometry/plane.js";
import { MESH_EDGE, OUTLINE, skinOfCells } from "../../src/viewer/geometry/skin.js";
import { Shape } from "../../src/viewer/shape.js";

const cube = new Body(boxMesh({ size: [2, 2, 2], cells: [4, 3, 5] }));

/** The areas of a cut body's surface and section, and the lengths of its lines by their kind. */
function measure(body: Body, normal: number[], position: number) {
  const shape = new Shape(body, skinOfCells(body));
  const plane = planeThrough(body, { normal, position });
  const { faces, lines } = shape.sheet(plane);
  const points = Float64Array.from(
    shape.vertices(plane, body.points, undefined).filter((_, k) => k % VERTEX_FLOATS < 3),
  );
  const totals = { surface: 0, section: 0, lines: [0, 0, 0] };
  faces.forEach((face, triangle) => {
    const sides = [0, 1, 2].map((k) => difference(points, 3 * triangle + ((k + 1) % 3), 3 * triangle + k));
    const area = Math.hypot(...cross(sides[0], sides[1])) / 2;
    totals[face < 0 ? "section" : "surface"] += area;
    sides.forEach((side, k) => (totals.lines[lines[3 * triangle + k]] += Math.hypot(...side)));
  });
  return totals;
}

test("the skin is the outer faces, and its outline the creases", () => {
  const { cells, lines } = skinOfCells(cube);
  expect(cells).toHaveLength(4 * (4 * 3 + 3 * 5 + 4 * 5));
  expect(lines.filter((line) => line === OUTLINE)).toHaveLength(2 * 4 * (4 + 3 + 5));
  expect(skinOfCells(cube, Uint32Array.of(7)).cells).toEqual(Uint32Array.of(7, 7, 7, 7));
});

test("any plane through a cube's centre leaves half its surface, and a section of the known area", () => {
  const entry = fc.double({ min: -0.49, max: 0.49, noNaN: true });
  fc.assert(
    fc.property(entry, entry, (y, z) => {
      const { surface, section } = measure(cube, [1, y, z], 0.5);
      expect(surface).toBeCloseTo(3, 4);
      expect(section).toBeCloseTo(Math.hypot(1, y, z), 4);
    }),
    { numRuns: 20 },
  );
});

test("the rim of a section is outlined from both sides", () => {
  // A corner is left, with three legs of 0.87.
  const { section, lines } = measure(cube, [1, 1, 1], 0.29);
  expect(section).toBeCloseTo((Math.sqrt(3) / 2) * 0.87 ** 2, 4);
  expect(lines[OUTLINE]).toBeCloseTo(2 * 3 * 0.87 * (1 + Math.SQRT2), 3);
});

test("a plane along a layer of faces gives that layer once, with the edges of its cells", () => {
  const body = new Body(boxMesh({ size: [1, 1, 1], cells: [1, 1, 2] }));
  const { section, surface, lines } = measure(body, [0, 0, 1], 0.5);
  expect([section, surface]).toEqual([expect.closeTo(1, 4), expect.closeTo(3, 4)]);
  // Each face of the box has a diagonal, and every line is drawn from both sides.
  const diagonals = 2 * Math.SQRT2 + 4 * Math.hypot(1, 0.5);
  expect(lines[MESH_EDGE] + lines[OUTLINE]).toBeCloseTo(2 * (diagonals + 10), 4);
  expect(measure(body, [0, 0, 1], 0).surface).toBe(0);
});

test("a 2D body is cut by a line, and not at all along z", () => {
  const square = new Body(boxMesh({ size: [1, 1], cells: [3, 3] }));
  const { surface, lines } = measure(square, [1, 1], 0.25);
  expect([surface, lines[OUTLINE]]).toEqual([expect.closeTo(1 / 8, 4), expect.closeTo(1 + Math.SQRT1_2, 4)]);
  expect(measure(square, [0, 0, 1], 0.5).surface).toBeCloseTo(1, 5);
});

test("points that no cell uses do not count towards the body's size", () => {
  const mesh = boxMesh({ size: [2, 1], cells: [1, 1] });
  expect(new Body({ ...mesh, points: Float64Array.of(...mesh.points, 1e9, 1e9) }).place([2, 1])).toEqual([
    0.5, 0.25, 0,
  ]);
});

test("a place in the body follows the deformation, and one outside stays", () => {
  const deformed = cube.points.map((x, k) => (k % 3 === 0 ? x + 0.5 * cube.points[k + 2] : x));
  const moved = anchor(cube, [0.1, 0.2, 0.3])(deformed);
  const error = moved.map((x, axis) => x - [0.25, 0.2, 0.3][axis]) as Vector;
  expect(dot(error, error)).toBeLessThan(1e-20);
  expect(anchor(cube, [2, 0, 0.3])(deformed)).toEqual([2, 0, 0.3]);
});
