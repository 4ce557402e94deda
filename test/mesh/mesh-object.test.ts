import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { checkMesh } from "../../src/mesh/check.js";
import { describeMesh } from "../../src/mesh/describe.js";
import { type Mesh, scaleMesh } from "../../src/mesh/mesh.js";

/** Two triangles of opposite orientation, and a point that neither uses. */
const mesh: Mesh = {
  dimension: 2,
  points: Float64Array.of(1, 1, 3, 1, 3, 4, 1, 4, 99, -99),
  cells: Uint32Array.of(0, 1, 2, 0, 3, 2),
  regions: { ["__proto__"]: Uint32Array.of(1) },
  boundaries: { sides: Uint32Array.of(0, 1, 1, 2) },
  nodeSets: { pin: Uint32Array.of(3) },
  cellData: { k: Float64Array.of(5, NaN, -1, 2) },
};

test("a summary counts either orientation, and bounds only the body", () => {
  expect(JSON.stringify(describeMesh(mesh))).toBe(
    '{"dimension":2,"points":5,"cells":2,"measure":6,"regions":{"__proto__":1},"boundaries":{"sides":2},' +
      '"nodeSets":{"pin":1},"cellData":{"k":{"components":2,"range":[-1,5]}},"bounds":{"min":[1,1],"max":[3,4]}}',
  );
});

test("scaling leaves the original as it was", () => {
  expect(describeMesh(scaleMesh(mesh, 0.5))).toMatchObject({ measure: 1.5, bounds: { max: [1.5, 2] } });
  expect(describeMesh(mesh).measure).toBe(6);
});

test("arrays from another context are accepted", () => {
  expect(() => checkMesh({ ...mesh, cells: runInNewContext("Uint32Array.of(0, 1, 2, 0, 3, 2)") })).not.toThrow();
});

test.each([
  [{ dimension: "2" }, 'mesh.dimension: must be 2 or 3, not "2"'],
  [{ points: [0, 0] }, "mesh.points: must be a flat Float64Array"],
  [{ points: new Float64Array(9) }, "mesh.points: needs 2 entries per point, but has 9"],
  [{ points: mesh.points.with(5, NaN) }, "mesh.points: point 2 has the coordinate NaN"],
  [{ cells: new Uint32Array() }, "mesh.cells: the mesh has no cells"],
  [{ cells: new Uint32Array(4) }, "mesh.cells: needs 3 entries per cell"],
  [{ cells: mesh.cells.with(4, 5) }, "mesh.cells: entry 4 refers to point 5, but the mesh has 5 points"],
  [{ regions: undefined }, "mesh.regions: must be an object"],
  [{ regions: new Map() }, "mesh.regions: must be an object"],
  [{ regions: { clay: Uint32Array.of(2) } }, "mesh.regions.clay: entry 0 refers to cell 2"],
  [{ boundaries: { top: Uint32Array.of(0, 1, 2) } }, "mesh.boundaries.top: needs 2 entries per facet"],
  [{ boundaries: { top: Uint32Array.of(0, 5) } }, "mesh.boundaries.top: entry 1 refers to point 5"],
  [{ nodeSets: { pin: Uint32Array.of(5) } }, "mesh.nodeSets.pin: entry 0 refers to point 5"],
  [{ cellData: { k: [1, 2] } }, "mesh.cellData.k: must be a flat Float64Array"],
  [{ cellData: { k: new Float64Array(3) } }, "mesh.cellData.k: has 3 values"],
  [{ plane: "zx" }, 'mesh.plane: must be "xz" or "yz"'],
])("a malformed mesh is refused (%#)", (change, message) => {
  expect(() => checkMesh({ ...mesh, ...change } as Mesh)).toThrow(message);
});
