import { boundsOfUsed, formatPosition, usedPoints } from "../geometry.js";
import type { Mesh } from "../mesh.js";
import { PointBins } from "../point-bins.js";

/** Points of a finished mesh coincide within this share of its extent: a rounding in single precision. */
const OF_EXTENT = 2 ** -23;

/**
 * For each point, an earlier one within `reach` along every axis, or else itself.
 * @param among 1 for the points that count. By default all do.
 */
export function firstCoincident(points: Float64Array, reach: number[], among?: Uint8Array): Uint32Array {
  const bins = new PointBins(points, reach);
  const first = new Uint32Array(points.length / reach.length);
  for (let point = 0; point < first.length; point++) {
    first[point] = point;
    if (among && !among[point]) continue;
    const found = bins.find(points, point);
    if (found < 0) bins.add(point);
    else first[point] = found;
  }
  return first;
}

/** Tells of cells that touch without sharing their points. It may be a crack, so nothing is changed. */
export function noticeCoincidentPoints({ dimension, points, cells }: Mesh, notice: (message: string) => void): void {
  const used = usedPoints(cells, points.length / dimension);
  const { min, max } = boundsOfUsed(points, dimension, used);
  const reach = min.map((low, axis) => OF_EXTENT * (max[axis] - low) || 1);
  const covered = firstCoincident(points, reach, used).filter((first, point) => first !== point);
  if (covered.length === 0) return;
  const example = points.subarray(covered[0] * dimension, (covered[0] + 1) * dimension);
  notice(
    `${covered.length} ${covered.length === 1 ? "point lies on another" : "points lie on others"}, as at ` +
      `${formatPosition(example)}. Cells that do not share their points are not joined: neither force nor fluid ` +
      "passes. Unless that is meant, merge the points in the mesher",
  );
}
