import type { Mesh } from "./mesh.js";

/** An axis-aligned box, with one entry per coordinate. */
export interface Bounds {
  min: number[];
  max: number[];
}

/** A cell's area or volume: positive if its vertices run counter-clockwise, or form a right-handed frame. */
export function signedCellMeasure({ dimension, points, cells }: Mesh, cell: number): number {
  const first = cell * (dimension + 1);
  const origin = cells[first] * dimension;
  const a = cells[first + 1] * dimension;
  const b = cells[first + 2] * dimension;
  const ax = points[a] - points[origin];
  const ay = points[a + 1] - points[origin + 1];
  const bx = points[b] - points[origin];
  const by = points[b + 1] - points[origin + 1];
  if (dimension === 2) return (ax * by - ay * bx) / 2;

  const c = cells[first + 3] * dimension;
  const az = points[a + 2] - points[origin + 2];
  const bz = points[b + 2] - points[origin + 2];
  const cx = points[c] - points[origin];
  const cy = points[c + 1] - points[origin + 1];
  const cz = points[c + 2] - points[origin + 2];
  return (cx * (ay * bz - az * by) + cy * (az * bx - ax * bz) + cz * (ax * by - ay * bx)) / 6;
}

/** The box around the points that `cells` uses; the others are no part of the body. */
export function boundsOfCells(points: Float64Array, coordinatesPerPoint: number, cells: Uint32Array): Bounds {
  const used = new Uint8Array(points.length / coordinatesPerPoint);
  for (let i = 0; i < cells.length; i++) used[cells[i]] = 1;

  const min = new Array<number>(coordinatesPerPoint).fill(Infinity);
  const max = new Array<number>(coordinatesPerPoint).fill(-Infinity);
  for (let point = 0; point < used.length; point++) {
    if (!used[point]) continue;
    for (let axis = 0; axis < coordinatesPerPoint; axis++) {
      const coordinate = points[point * coordinatesPerPoint + axis];
      min[axis] = Math.min(min[axis], coordinate);
      max[axis] = Math.max(max[axis], coordinate);
    }
  }
  return { min, max };
}
