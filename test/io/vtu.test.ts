import { expect, test } from "vitest";
import { encodeVtu } from "../../src/io/vtu.js";
import type { Mesh } from "../../src/mesh/mesh.js";
import { AWKWARD_NAME, inSpace, makeFullStep, makeStep, SQUARE, TETRAHEDRA } from "./steps.js";

const ARRAY_TYPES = { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array };

function decode(mesh: Mesh, step = makeStep(mesh, 3)): { xml: string; arrays: Record<string, number[]> } {
  const file = Buffer.from(encodeVtu(step));
  const dataStart = file.indexOf("_", file.indexOf("<AppendedData")) + 1;
  const xml = file.toString("utf8", 0, dataStart);
  const arrays: Record<string, number[]> = {};
  for (const [, type, name, offset] of xml.matchAll(
    /<DataArray type="(\w+)" Name="([^"<&]*(?:&#\d+;[^"<&]*)*)".* offset="(\d+)"/g,
  )) {
    const start = dataStart + Number(offset) + 8;
    const bytes = Uint8Array.from(file.subarray(start, start + Number(file.readBigUInt64LE(start - 8))));
    const text = name.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code)));
    arrays[text] = [...new ARRAY_TYPES[type as keyof typeof ARRAY_TYPES](bytes.buffer)];
  }
  return { xml, arrays };
}

test.each([SQUARE, TETRAHEDRA])("points and fields are exact in $dimension dimensions", (mesh) => {
  const { displacement, pressure, stress, flux } = makeStep(mesh, 3).fields();
  const { xml, arrays } = decode(mesh);
  expect(arrays).toMatchObject({
    TimeValue: [3 * 0.1],
    Points: inSpace(mesh.points, mesh.dimension),
    displacement: inSpace(displacement, mesh.dimension),
    pressure: [...pressure],
    stress: [...stress],
    flux: inSpace(flux, mesh.dimension),
  });
  expect(xml).toContain(`<Piece NumberOfPoints="${pressure.length}" NumberOfCells="2">`);
  expect(xml).toMatch(/Name="stress" NumberOfComponents="6".* ComponentName3="XY" ComponentName4="YZ"/);
});

test("each network, the heat and the permeability factor have arrays, and names stay text", () => {
  const { step, arrays: expected } = makeFullStep(SQUARE);
  const { xml, arrays } = decode(SQUARE, step);
  expect(arrays).toMatchObject({ ...expected.pointData, ...expected.cellData });
  expect(xml).toMatch(/<PointData Scalars="pressure:Löß[^"<]*" Vectors="displacement">/);
});

test("points that no cell uses are left out, and the others keep their numbers in an array", () => {
  const points = Float64Array.of(7, 8, 0, 0, 1, 0, 9, 9, 1, 1, 0, 1);
  const mesh = { ...SQUARE, points, cells: Uint32Array.of(1, 2, 4, 1, 5, 4) };
  const { displacement, pressure } = makeStep(mesh, 3).fields();
  const kept = [1, 2, 4, 5];
  const { xml, arrays } = decode(mesh);
  expect(xml).toContain('NumberOfPoints="4"');
  expect(arrays).toMatchObject({
    Points: inSpace(SQUARE.points, 2),
    connectivity: [0, 1, 2, 0, 2, 3],
    vtkOriginalPointIds: kept,
    pressure: kept.map((point) => pressure[point]),
    displacement: kept.flatMap((point) => [displacement[2 * point], displacement[2 * point + 1], 0]),
  });
  expect(decode(SQUARE).arrays).not.toHaveProperty("vtkOriginalPointIds");
});

test("inverted cells are turned over, in the file only", () => {
  expect(decode(SQUARE).arrays).toMatchObject({ connectivity: [0, 1, 2, 0, 2, 3], offsets: [3, 6], types: [5, 5] });
  expect(decode(TETRAHEDRA).arrays).toMatchObject({
    connectivity: [0, 1, 2, 3, 0, 1, 4, 2],
    offsets: [4, 8],
    types: [10, 10],
  });
  expect([...SQUARE.cells]).toEqual([0, 1, 2, 0, 3, 2]);
});

test("a cell gets its smallest region, the first among equals, or -1", () => {
  const [both, second] = [Uint32Array.of(0, 1), Uint32Array.of(1)];
  expect(decode(SQUARE).arrays.region).toEqual([0, -1]);
  expect(decode({ ...SQUARE, regions: { both, second } }).arrays.region).toEqual([0, 1]);
  expect(decode({ ...SQUARE, regions: { second, both, same: second } }).arrays.region).toEqual([1, 0]);
});

test("region names stay text", () => {
  expect(decode(TETRAHEDRA).arrays).toMatchObject({
    "region:all": [0],
    [`region:${AWKWARD_NAME}`]: [1],
    "region:nul\\u0000": [2],
  });
});
