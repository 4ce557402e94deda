import { rangeOf } from "../../src/index-arrays.js";
import { cross, difference, signedCellMeasure } from "../../src/mesh/geometry.js";
import { cellCount, type Mesh } from "../../src/mesh/mesh.js";

export const allCells = (mesh: Mesh): Uint32Array => rangeOf(0, cellCount(mesh));

export function positionOf({ points, dimension }: Mesh, point: number): number[] {
  return [...points.subarray(point * dimension, (point + 1) * dimension)];
}

export function facetsOf({ boundaries, dimension: d }: Mesh, name: string): number[][] {
  return Array.from({ length: boundaries[name].length / d }, (_, k) => [...boundaries[name].slice(k * d, (k + 1) * d)]);
}

/** Proportional to a facet's measure, and reversed with its orientation. */
export function areaVector({ points, dimension }: Mesh, [a, b, c]: number[]): number[] {
  if (dimension === 2) return [points[2 * b + 1] - points[2 * a + 1], points[2 * a] - points[2 * b]];
  return cross(difference(points, b, a), difference(points, c, a));
}

/** A cell's mean ratio: 1 for a regular simplex, and 0 for a flat one. */
export function quality(mesh: Mesh, cell: number): number {
  const { dimension: d, points, cells } = mesh;
  let squares = 0;
  for (let i = cell * (d + 1); i < (cell + 1) * (d + 1); i++) {
    for (let j = cell * (d + 1); j < i; j++) {
      for (let k = 0; k < d; k++) squares += (points[cells[i] * d + k] - points[cells[j] * d + k]) ** 2;
    }
  }
  const measure = Math.abs(signedCellMeasure(mesh, cell));
  return (d === 2 ? 4 * Math.sqrt(3) * measure : 12 * Math.cbrt(3 * measure) ** 2) / squares;
}

export function worstCell(mesh: Mesh): number {
  let [worst, least] = [0, Infinity];
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    const value = quality(mesh, cell);
    // Of cells that are alike, rounding must not choose.
    if (value < least - 1e-6) [worst, least] = [cell, value];
  }
  return worst;
}

export const worstQuality = (mesh: Mesh): number => quality(mesh, worstCell(mesh));
