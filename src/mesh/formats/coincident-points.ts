import { boundsOfUsed, formatPosition, usedPoints } from "../geometry.js";
import type { Mesh } from "../mesh.js";
import { GrowingArray } from "./growing-array.js";
import { mergeRepeats } from "./merge-repeats.js";

/** Points coincide if they fall into the same box of a grid with this many along each axis. */
const STEPS = 2 ** 23;

/** Keeps round coordinates away from the walls of the boxes, where rounding would part them. */
const GRID_SHIFT = Math.SQRT1_2;

/** Tells of cells that touch without sharing their points. It may be a crack, so nothing is changed. */
export function noticeCoincidentPoints({ dimension, points, cells }: Mesh, notice: (message: string) => void): void {
  const used = usedPoints(cells, points.length / dimension);
  const { min, max } = boundsOfUsed(points, dimension, used);
  const boxes = new GrowingArray<Uint32Array>(Uint32Array);
  const owners = new GrowingArray<Uint32Array>(Uint32Array);
  for (let point = 0; point < used.length; point++) {
    if (!used[point]) continue;
    owners.push(point);
    for (let axis = 0; axis < dimension; axis++) {
      const share = (points[point * dimension + axis] - min[axis]) / (max[axis] - min[axis] || 1);
      // `mergeRepeats` ignores order, so each axis has a range of its own.
      boxes.push(Math.floor((share + 2 * axis) * STEPS + GRID_SHIFT));
    }
  }

  const { simplices: distinct, indexOf } = mergeRepeats(boxes.toArray(), dimension);
  const surplus = owners.length - distinct.length / dimension;
  if (surplus === 0) return;
  const example = owners.at(indexOf.findIndex((index, i) => index !== i)) * dimension;
  notice(
    `${surplus} ${surplus === 1 ? "point lies on another" : "points lie on others"}, as at ` +
      `${formatPosition(points.subarray(example, example + dimension))}. Cells that do not share their points are ` +
      "not joined: neither force nor fluid passes. Unless that is meant, merge the points in the mesher",
  );
}
