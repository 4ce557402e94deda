// A picked point is on the surface only to f32's precision, and so outside the body half of the time.
import { boundsOfCells, signedCellMeasure } from "../mesh/geometry.js";
import type { Mesh } from "../mesh/mesh.js";

const SLACK = 1e-9;

/** A cell's index, and its corners' coordinates. */
type Cell = [index: number, corners: Float64Array];

/** Each cell whose box comes within `reach` of a point. */
function cellsNear({ dimension, points, cells }: Mesh, point: readonly number[], reach: number): Cell[] {
  const near: Cell[] = [];
  for (let first = 0; first < cells.length; first += dimension + 1) {
    const isNear = point.every((value, axis) => {
      let [low, high] = [Infinity, -Infinity];
      for (let k = first; k <= first + dimension; k++) {
        low = Math.min(low, points[cells[k] * dimension + axis]);
        high = Math.max(high, points[cells[k] * dimension + axis]);
      }
      return low - reach <= value && value <= high + reach;
    });
    if (!isNear) continue;
    const length = dimension * (dimension + 1);
    const coordinate = (k: number): number =>
      points[cells[first + Math.floor(k / dimension)] * dimension + (k % dimension)];
    near.push([first / (dimension + 1), Float64Array.from({ length }, (_, k) => coordinate(k))]);
  }
  return near;
}

/** The least of a point's barycentric coordinates, which is negative outside the cell. */
function depthIn(mesh: Mesh, [, corners]: Cell, point: readonly number[]): number {
  const cells = Uint32Array.from({ length: mesh.dimension + 1 }, (_, corner) => corner);
  const measureOf = (points: Float64Array): number => signedCellMeasure({ ...mesh, points, cells }, 0);
  const shares = Array.from(cells, (corner) => {
    const moved = corners.slice();
    moved.set(point, corner * mesh.dimension);
    return measureOf(moved) / measureOf(corners);
  });
  return Math.min(...shares);
}

function sizeOf(mesh: Mesh): number {
  const { min, max } = boundsOfCells(mesh.points, mesh.dimension, mesh.cells);
  return Math.max(...max.map((high, axis) => high - min[axis]));
}

/** The cell that holds a point of the body, or misses it least. */
export function cellAt(mesh: Mesh, point: readonly number[]): number {
  const cells = cellsNear(mesh, point, 1e-3 * sizeOf(mesh));
  const depths = cells.map((cell) => depthIn(mesh, cell, point));
  return cells[depths.reduce((best, depth, k) => (depth > depths[best] ? k : best), 0)][0];
}

/** A point of the body with few digits, within about a thousandth of its size from the given one. */
export function roundInside(mesh: Mesh, point: readonly number[]): number[] {
  const exponent = Math.floor(Math.log10(sizeOf(mesh))) - 3;
  const given = point.slice(0, mesh.dimension);
  const cells = cellsNear(mesh, given, 2 * 10 ** exponent);
  const distance = (candidate: number[]): number => Math.hypot(...candidate.map((value, axis) => value - given[axis]));

  let candidates: number[][] = [[]];
  for (const value of given) {
    const choices = [0, -1, 1].map((shift) => Number(`${Math.round(value / 10 ** exponent) + shift}e${exponent}`));
    candidates = candidates.flatMap((start) => choices.map((choice) => [...start, choice]));
  }
  candidates.sort((a, b) => distance(a) - distance(b));
  return candidates.find((candidate) => cells.some((cell) => depthIn(mesh, cell, candidate) >= -SLACK)) ?? given;
}
