import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { boxMesh } from "../../src/mesh/box.js";
import { checkMesh } from "../../src/mesh/check.js";
import { signedCellMeasure } from "../../src/mesh/geometry.js";
import { cellCount, type Mesh, pointCount, scaleMesh } from "../../src/mesh/mesh.js";
import { refineMesh } from "../../src/mesh/refine/refine.js";
import { property } from "../properties/rounds.js";
import { distortedBox, randomSource, skinOf, verticesOf } from "../support/distorted-mesh.js";
import { allCells, areaVector, facetsOf, positionOf, worstQuality } from "./refine-measures.js";

const keyOf = (corners: number[]) => corners.toSorted((a, b) => a - b).join();
const facesOf = (corners: number[]) => corners.map((_, opposite) => corners.toSpliced(opposite, 1));
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** The mesh with overlapping regions, cell data, its skin, and a boundary of any faces, most of them inside. */
function withGroups(mesh: Mesh, random: () => number): Mesh {
  const some = () => allCells(mesh).filter(() => random() > 0);
  const faces = verticesOf(mesh).flatMap((corners) => facesOf(corners).filter(() => random() > 0.6));
  return {
    ...mesh,
    regions: { a: some(), ["__proto__"]: some(), empty: new Uint32Array() },
    boundaries: {
      skin: Uint32Array.from(skinOf(mesh).flatMap(({ vertices }) => vertices)),
      faces: Uint32Array.from(faces.flat()),
    },
    cellData: { pair: Float64Array.from({ length: 2 * cellCount(mesh) }, random) },
  };
}

function expectConforming(mesh: Mesh): void {
  const cellsAt = new Map<string, number>();
  for (const key of verticesOf(mesh).flatMap(facesOf).map(keyOf)) cellsAt.set(key, (cellsAt.get(key) ?? 0) + 1);
  expect([...cellsAt].filter(([, cells]) => cells > 2)).toEqual([]);
  const surface = [...cellsAt].filter(([, cells]) => cells === 1).map(([key]) => key);
  expect(facetsOf(mesh, "skin").map(keyOf).sort()).toEqual(surface.sort());
  expect(facetsOf(mesh, "faces").filter((facet) => !cellsAt.has(keyOf(facet)))).toEqual([]);
}

/** Each old facet is followed through the new list: its children face its way, and add up to it. */
function expectSameBoundary(before: Mesh, after: Mesh, name: string): void {
  const children = facetsOf(after, name).values();
  const faults = facetsOf(before, name).filter((facet) => {
    const whole = areaVector(before, facet);
    const centre = (mesh: Mesh, corners: number[], axis: number) =>
      sum(corners.map((point) => positionOf(mesh, point)[axis])) / corners.length;
    const moment = whole.map((_, axis) => -centre(before, facet, axis));
    let covered = 0;
    while (covered < 1 - 1e-9) {
      const child = children.next().value!;
      const part = areaVector(after, child);
      const share = Math.hypot(...part) / Math.hypot(...whole);
      if (part.some((x, axis) => Math.abs(x - share * whole[axis]) > 1e-12)) return true;
      moment.forEach((_, axis) => (moment[axis] += share * centre(after, child, axis)));
      covered += share;
    }
    return Math.hypot(covered - 1, ...moment) > 1e-9;
  });
  expect(faults).toEqual([]);
  expect(children.next().done).toBe(true);
}

function expectRefinement(before: Mesh, marked: Uint32Array): Mesh {
  const original = structuredClone(before);
  const { mesh, parent } = refineMesh(before, marked);
  expect(before).toEqual(original);
  checkMesh(mesh);
  expect(mesh.points.slice(0, before.points.length)).toEqual(before.points);
  expectConforming(mesh);
  for (const name of ["skin", "faces"]) expectSameBoundary(before, mesh, name);

  // Signed shares, so that a child which has turned over shows.
  const shares = Array.from(allCells(before), (): number[] => []);
  parent.forEach((old, cell) => shares[old].push(signedCellMeasure(mesh, cell) / signedCellMeasure(before, old)));
  expect(shares.filter((parts) => Math.abs(sum(parts) - 1) > 1e-9 || Math.min(...parts) < 0.124)).toEqual([]);
  expect([...marked].filter((cell) => shares[cell].length !== 2 ** mesh.dimension)).toEqual([]);

  expect(Object.keys(mesh.regions)).toEqual(["a", "__proto__", "empty"]);
  for (const [name, region] of Object.entries(before.regions)) {
    const members = new Set(region);
    expect(mesh.regions[name]).toEqual(allCells(mesh).filter((cell) => members.has(parent[cell])));
  }
  expect(mesh.cellData!.pair.filter((x, k) => x !== before.cellData!.pair[2 * parent[k >> 1] + (k % 2)])).toHaveLength(
    0,
  );
  return mesh;
}

const divisions = fc.oneof(
  fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 2, maxLength: 2 }),
  fc.array(fc.integer({ min: 1, max: 2 }), { minLength: 3, maxLength: 3 }),
);
const bodies = {
  // Thirds and tenths make lengths that are equal but for rounding.
  box: (cells: number[]) => boxMesh({ size: [0.1, 0.3, 0.7].slice(0, cells.length), cells }),
  cubes: (cells: number[]) => boxMesh({ size: cells.map((n) => n / 3), cells }),
  distorted: distortedBox,
  /** Equilateral triangles, or tetrahedra with four equal edges. */
  sheared: (cells: number[]): Mesh => {
    const box = boxMesh({ size: cells, cells });
    const d = cells.length;
    const shear = (1 - 1 / Math.sqrt(d + 1)) / d;
    return { ...box, points: box.points.map((x, k) => x - shear * sum(positionOf(box, Math.floor(k / d)))) };
  },
};

property(
  "refinement conforms, and keeps measures, orientations, groups and shapes",
  40,
  fc.tuple(fc.constantFrom(...(Object.keys(bodies) as (keyof typeof bodies)[])), divisions, fc.nat(1000)),
  async ([body, cells, seed]) => {
    const random = randomSource(seed);
    const start = withGroups(bodies[body](cells), random);
    let mesh = start;
    for (let round = 0; round < 4; round++) {
      const marked = Uint32Array.from({ length: 3 }, () => Math.abs(random()) * cellCount(mesh));
      mesh = expectRefinement(mesh, marked);
    }
    expect(worstQuality(mesh)).toBeGreaterThan(0.25 * worstQuality(start));
  },
);

describe.each([2, 3])("in %dD", (d) => {
  const box = (n: number) => boxMesh({ size: Array(d).fill(1), cells: Array(d).fill(n) });

  test("marking every cell gives the points of a box twice as fine, and cells of the same shape", () => {
    const { mesh } = refineMesh(box(3), allCells(box(3)));
    expect([pointCount(mesh), cellCount(mesh)]).toEqual([pointCount(box(6)), cellCount(box(6))]);
    expect(worstQuality(mesh)).toBeCloseTo(worstQuality(box(3)), 12);
  });

  test("marking none gives a copy", () => {
    const mesh = { ...withGroups(box(2), randomSource(1)), nodeSets: { pin: Uint32Array.of(0) } };
    const { mesh: copy, parent } = refineMesh(mesh, []);
    expect([copy, parent]).toEqual([mesh, allCells(mesh)]);
    const arraysOf = ({ points, cells, regions, boundaries, nodeSets, cellData }: Mesh) =>
      [{ points, cells }, regions, boundaries, nodeSets!, cellData!].flatMap(Object.values).map(({ buffer }) => buffer);
    expect(arraysOf(copy).filter((buffer) => arraysOf(mesh).includes(buffer))).toEqual([]);
  });

  test("one marked cell adds as many cells to a fine mesh as to a coarse one", () => {
    const added = (n: number) => cellCount(refineMesh(box(n), [0]).mesh) - cellCount(box(n));
    expect(added(12)).toBe(added(4));
  });

  test("neither the unit of length nor the order of the marks changes the cells", () => {
    let [mesh, scaled] = [bodies.sheared(Array(d).fill(2)), scaleMesh(bodies.sheared(Array(d).fill(2)), 0.0137)];
    for (let round = 0; round < 4; round++) {
      [mesh, scaled] = [refineMesh(mesh, [1, 5]).mesh, refineMesh(scaled, [5, 1, 5]).mesh];
    }
    expect(scaled.cells).toEqual(mesh.cells);
  });
});

const square = boxMesh({ size: [1, 1], cells: [1, 1] });

test("the plane and unused points stay, and the sides of a crack stay apart", () => {
  const points = Float64Array.of(0, 0, 1, 0, 1, 1, 9, 9, 0, 0, 1, 1, 0, 1);
  const cells = Uint32Array.of(0, 1, 2, 4, 5, 6);
  const { mesh } = refineMesh({ dimension: 2, points, cells, regions: {}, boundaries: {}, plane: "xz" }, [0, 1]);
  expect([mesh.plane, pointCount(mesh), positionOf(mesh, 3)]).toEqual(["xz", 13, [9, 9]]);
});

test.each([2, -1, 0.5, NaN])("%d is not a cell to mark", (cell) => {
  expect(() => refineMesh(square, [0, cell])).toThrow(`marked: entry 1 is ${cell}, but the mesh has 2 cells`);
});

test("a malformed mesh, too many cells and an edge without a midpoint are refused", () => {
  expect(() => refineMesh({ ...square, cells: square.cells.with(0, 7) }, [0])).toThrow("mesh.cells: entry 0");
  const large = boxMesh({ size: [1, 1, 1], cells: [70, 70, 70] });
  expect(() => refineMesh(large, allCells(large))).toThrow("refined mesh: more cells than the limit of 16,000,000");
  const speck = { ...square, points: square.points.map((x) => 1 + x * Number.EPSILON) };
  expect(() => refineMesh(speck, [0])).toThrow("an edge at (1, 1) is too short to be halved");
});
