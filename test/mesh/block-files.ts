import { readdirSync, readFileSync } from "node:fs";
import { expect } from "vitest";
import type { Mesh } from "../../src/mesh/mesh.js";
import type { Files } from "./read-files.js";

const FOLDER = new URL("fixtures/block/", import.meta.url);

/** The files that `fixtures/block/make.py` wrote, with `name` as the mesh file. */
export function blockFiles(name: string): Files {
  return Object.fromEntries([name, ...readdirSync(FOLDER)].map((file) => [file, readFileSync(new URL(file, FOLDER))]));
}

export function expectBlock({ points, cells, regions, boundaries, cellData }: Mesh): void {
  const xOf = (nodes: Uint32Array) => Array.from(nodes, (node) => points[3 * node]);
  const regionOf = Array.from({ length: 12 }, (_, i) => (xOf(cells.subarray(4 * i, 4 * i + 4)).includes(0) ? 1 : 2));
  const cellsOf = (region: number) => Uint32Array.from(regionOf.keys()).filter((cell) => regionOf[cell] === region);

  expect([points.length, cells.length, cellsOf(1).length]).toEqual([3 * 12, 4 * 12, 6]);
  expect(new Set(points)).toEqual(new Set([0, 0.5, 1]));
  expect(regions).toEqual({ 1: cellsOf(1), 2: cellsOf(2) });
  expect(Object.keys(boundaries)).toEqual(["7"]);
  expect(xOf(boundaries[7])).toEqual([0, 0, 0, 0, 0, 0]);
  expect(cellData?.porosity).toEqual(Float64Array.from(regionOf, (region) => region / 4));
}
