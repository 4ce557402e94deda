import { describe, expect, test } from "vitest";
import { describeMesh } from "../../src/mesh/describe.js";
import { buildMesh } from "../../src/mesh/formats/build-mesh.js";
import { type ElementBlock, type RawMesh, type Shape, SHAPES } from "../../src/mesh/formats/raw-mesh.js";
import { signedCellMeasure } from "../../src/mesh/geometry.js";
import { cellCount, type Mesh } from "../../src/mesh/mesh.js";

type Point = number[];
/** An element by the positions of its corners. Equal positions are one point. */
type Element = [shape: Shape, corners: Point[], group?: string];

function randomNumbers(seed: number): () => number {
  let state = seed * 7919 + 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

function build(raw: RawMesh): { mesh: Mesh; notices: string[] } {
  const notices: string[] = [];
  return { mesh: buildMesh(raw, { name: "m", notice: (message) => notices.push(message) }), notices };
}

/** Numbers the points at random, and gives each element its own number as data. */
function rawMesh(elements: Element[], seed: number, move = (point: Point) => point): RawMesh {
  const random = randomNumbers(seed);
  const keys = [...new Set(elements.flatMap(([, corners]) => corners.map(String)))];
  const order = keys.map((key) => ({ key, place: random() })).sort((a, b) => a.place - b.place);
  const indexOf = new Map(order.map(({ key }, i) => [key, i]));
  return {
    points: Float64Array.from(order.flatMap(({ key }) => move(key.split(",").map(Number)))),
    blocks: elements.map(([shape, corners, group], i) => ({
      type: { shape, nodesPerElement: corners.length },
      nodes: Uint32Array.from(corners, (corner) => indexOf.get(String(corner))!),
      groups: group ? [{ name: group, elements: Uint32Array.of(0) }] : [],
      data: { element: Float64Array.of(i, -i) },
    })),
  };
}

const keyOf = (points: Iterable<number>) => [...points].sort((a, b) => a - b).join();

/** The facets that only one cell has. Each of the others must have exactly two cells, one on either side. */
function outerFacets(mesh: Mesh): string[] {
  const vertices = mesh.dimension + 1;
  const sides = new Map<string, number[]>();
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    const corners = [...mesh.cells.subarray(cell * vertices, (cell + 1) * vertices)].sort((a, b) => a - b);
    for (const apex of corners) {
      const facet = corners.filter((corner) => corner !== apex);
      const side = Math.sign(signedCellMeasure({ ...mesh, cells: Uint32Array.of(...facet, apex) }, 0));
      sides.set(keyOf(facet), [...(sides.get(keyOf(facet)) ?? []), side]);
    }
  }
  expect([...sides.values()].filter((list) => !["1", "-1", "1,-1", "-1,1"].includes(list.join()))).toEqual([]);
  return [...sides]
    .filter(([, list]) => list.length === 1)
    .map(([key]) => key)
    .sort();
}

function facetsOf({ dimension, boundaries }: Mesh, name: string): string[] {
  const all = boundaries[name];
  return Array.from({ length: all.length / dimension }, (_, i) =>
    keyOf(all.subarray(i * dimension, (i + 1) * dimension)),
  ).sort();
}

const pick = (corners: Point[], digits: string) => Array.from(digits, (digit) => corners[Number(digit)]);
const SIDES = ["0123", "4567", "0154", "1265", "2376", "3047"];
const CUBE = ["000", "100", "110", "010", "001", "101", "111", "011"].map((digits) => Array.from(digits, Number));
const SEEDS = Array.from({ length: 25 }, (_, i) => i + 1);

/** A block of 3 × 3 × 3 cubes, each filled by `fill`, with the boundary "skin". */
function block(fill: (cube: Point[]) => Element[], place = (point: Point) => point): Element[] {
  const elements: Element[] = [];
  for (let i = 0; i < 27; i++) {
    const cube = CUBE.map(([x, y, z]) => [x + (i % 3), y + (Math.floor(i / 3) % 3), z + Math.floor(i / 9)]);
    elements.push(...fill(cube).map(([shape, corners]): Element => [shape, corners.map(place)]));
    for (const side of SIDES.map((digits) => pick(cube, digits))) {
      const isOuter = [0, 1, 2].some((axis) => [0, 3].some((wall) => side.every((point) => point[axis] === wall)));
      if (isOuter) elements.push(["quadrilateral", side.map(place), "skin"]);
    }
  }
  return elements;
}

const hexahedron = (cube: Point[]): Element[] => [["hexahedron", cube]];
const pyramids = (cube: Point[]): Element[] =>
  SIDES.map((side) => ["pyramid", [...pick(cube, side), cube[0].map((x) => x + 0.5)]]);
const wedges = (cube: Point[]): Element[] => ["012456", "032476"].map((part) => ["wedge", pick(cube, part)]);
const collapsedHexahedra = (cube: Point[]): Element[] =>
  pyramids(cube).map(([, corners]) => ["hexahedron", pick(corners, "01234444")]);
/** The wedges in the middle put triangles on their neighbours' quadrilaterals. */
const mixed = (cube: Point[]): Element[] => {
  const [x, y, z] = cube[0];
  if (x === 1 && y === 1 && z === 1) return wedges(cube);
  return [hexahedron, pyramids, collapsedHexahedra][(x + y + z) % 3](cube);
};

function expectConforming(raw: RawMesh, measure: number): { mesh: Mesh; notices: string[] } {
  const built = build(raw);
  expect(outerFacets(built.mesh)).toEqual(facetsOf(built.mesh, "skin"));
  expect(describeMesh(built.mesh).measure / measure).toBeCloseTo(1, 9);
  return built;
}

describe("under any numbering, a split conforms, matches its boundary and keeps the volume", () => {
  test.each(Object.entries({ hexahedron, pyramids, collapsedHexahedra }))("%s", (_, fill) => {
    for (const seed of SEEDS) {
      const raw = rawMesh(block(fill), seed);
      expect(expectConforming(raw, 27).mesh.points).toEqual(raw.points);
    }
  });

  test.each<[string, (cube: Point[]) => Element[]]>([
    ["wedges", wedges],
    ["wedges written as hexahedra", (cube) => ["01224566", "03324776"].map((part) => ["hexahedron", pick(cube, part)])],
  ])("%s", (_, fill) => {
    for (const seed of SEEDS) {
      const { mesh } = build(
        rawMesh(
          block(fill).filter(([shape]) => shape !== "quadrilateral"),
          seed,
        ),
      );
      expect(outerFacets(mesh)).toHaveLength(6 * 9 * 2);
      expect(describeMesh(mesh)).toMatchObject({ cells: 27 * 6, measure: expect.closeTo(27, 9) });
    }
  });

  test("all shapes together", () => {
    for (const seed of SEEDS) expectConforming(rawMesh(block(mixed), seed), 27);
  });

  test("tetrahedra that lie on the sides of hexahedra", () => {
    const tetrahedra = (cube: Point[]): Element[] =>
      ["0134", "1236", "1456", "3467", "1346"].map((part) => ["tetrahedron", pick(cube, part)]);
    const elements = block((cube) => (cube[0].reduce((sum, x) => sum + x) % 2 ? tetrahedra : hexahedron)(cube));
    for (const seed of SEEDS) expectConforming(rawMesh(elements, seed), 27);
  });

  test("badly distorted hexahedra, some of which get a point inside", () => {
    const notices = SEEDS.flatMap((seed) => {
      const random = randomNumbers(seed + 100);
      const shake = (point: Point) => point.map((x) => (x % 3 === 0 ? x : x + 0.8 * (random() - 0.5)));
      const elements = block(hexahedron);
      return expectConforming(rawMesh([...elements, ...elements], seed, shake), 27).notices;
    });
    expect(notices.join()).toContain("got a point inside");
  });

  test("thin, warped layers", () => {
    const warp = ([x, y, z]: Point) => [x, y, 0.01 * z + x * y];
    for (const seed of SEEDS) expectConforming(rawMesh(block(hexahedron), seed, warp), 0.27);
  });

  test("a layer that pinches out", () => {
    const pinch = ([x, y, z]: Point) => [x, y, z === 2 && x + y <= 2 ? 1 : z];
    for (const seed of SEEDS) {
      const { notices } = expectConforming(rawMesh(block(hexahedron, pinch), seed), 27);
      expect(notices).toEqual([expect.stringContaining("1 were collapsed to nothing")]);
    }
  });
});

test("regions and data follow the split", () => {
  const elements = pyramids(CUBE).map(([shape, corners], i): Element => [shape, corners, i === 2 ? "third" : "rest"]);
  const { mesh, notices } = build(rawMesh(elements, 1));
  expect(mesh.regions.third).toEqual(Uint32Array.of(4, 5));
  expect([...mesh.cellData!.element.subarray(6, 14)]).toEqual([1, -1, 2, -2, 2, -2, 3, -3]);
  expect(notices).toEqual(["pyramids were split into tetrahedra"]);
});

describe("quadrilaterals", () => {
  const quadrilateral = (...xy: number[]): Element => ["quadrilateral", [0, 2, 4, 6].map((i) => [xy[i], xy[i + 1], 0])];

  test.each([
    ["a dart", quadrilateral(0, 0, 9, -1, 8, 0, 9, 1), 2, 8],
    ["a straight angle", quadrilateral(0, 0, 1, 0, 2, 0, 1, 9), 2, 9],
    ["a collapsed one", quadrilateral(0, 0, 2, 0, 2, 0, 0, 1), 1, 1],
  ])("%s is split without flat or outer triangles", (_, element, cells, measure) => {
    for (const seed of SEEDS) {
      const { mesh } = build(rawMesh([element], seed));
      expect(describeMesh(mesh)).toMatchObject({ cells, measure });
      outerFacets(mesh);
    }
  });

  test("a parallelogram is cut along its shorter diagonal", () => {
    for (const seed of SEEDS) {
      const { mesh } = build(rawMesh([quadrilateral(0, 0, 2, 0, 4, 1, 2, 1)], seed));
      expect([...mesh.cells].filter((point) => mesh.points[2 * point] === 2)).toHaveLength(4);
    }
  });

  test("one that crosses itself is refused", () => {
    expect(() => build(rawMesh([quadrilateral(0, 0, 2, 0, 0, 1, 4, 1)], 1))).toThrow(
      "m: the quadrilateral at (1.5, 0.5, 0) is flat, twisted",
    );
  });
});

test.each([
  ["corners in the wrong order", pick(CUBE, "01324576")],
  ["a top that passes through its base", CUBE.with(6, [1, 1, -1])],
])("a hexahedron with %s is refused", (_, corners) => {
  for (const seed of SEEDS)
    expect(() => build(rawMesh([["hexahedron", corners]], seed))).toThrow("m: the hexahedron at");
});

test("higher-order cells keep their corners, and lower groups become boundaries and node sets", () => {
  const named = (shape: Shape, ...nodes: number[]): ElementBlock => ({
    type: { shape, nodesPerElement: nodes.length },
    nodes: Uint32Array.from(nodes),
    groups: [{ name: SHAPES[shape].plural, elements: "all" }],
  });
  const points = Float64Array.from([...pick(CUBE, "0134").flat(), 0.5, 0, 0]);
  const blocks = [
    named("tetrahedron", 0, 1, 2, 3, 4, 4, 4, 4, 4, 4),
    named("triangle", 0, 1, 2, 4, 4, 4),
    named("line", 1, 0, 4),
    named("point", 3),
  ];
  expect(build({ points, blocks, nodeSets: { points: Uint32Array.of(3, 2), none: Uint32Array.of() } })).toEqual({
    mesh: {
      dimension: 3,
      points,
      cells: Uint32Array.of(0, 1, 2, 3),
      regions: { tetrahedra: Uint32Array.of(0) },
      boundaries: { triangles: Uint32Array.of(0, 1, 2) },
      nodeSets: { points: Uint32Array.of(2, 3), lines: Uint32Array.of(0, 1) },
    },
    notices: [expect.stringContaining("reduced to their corners")],
  });
});

test("cells that touch without sharing points, and a plane other than xy, bring notices", () => {
  const points = Float64Array.of(0, 7, 0, 1, 7, 0, 0, 7, 1, 1 + 1e-12, 7, 0, 0, 7, 1, 1, 7, 1, 0, 7, 0);
  const type = { shape: "triangle", nodesPerElement: 3 } as const;
  expect(build({ points, blocks: [{ type, nodes: Uint32Array.of(0, 1, 2, 3, 4, 5), groups: [] }] }).notices).toEqual([
    "the mesh lies in the xz plane: its x and z are the case's x and y",
    expect.stringContaining("2 points lie on others, as at (1, 0)."),
  ]);
});
