import type { Vector } from "../../mesh/geometry.js";
import type { ViewSettings } from "../types.js";
import type { Body } from "./body.js";

/** Points within this share of the body lie on the plane, so that rounding cannot fray a cut along a layer of them. */
const SNAP = 1e-6;
/** A mark this far above the cut, in the picture's units, still counts as on it. */
export const ON_THE_CUT = 1e-3;

/** A cut through the undeformed body. */
export interface Plane {
  /** Per point; those from 0 up are removed. */
  heights: Float32Array;
  heightOf(point: Vector): number;
}

/** Undefined if the body has no extent along the normal, as a 2D one has none along z. */
export function planeThrough({ points, used }: Body, cut: NonNullable<ViewSettings["cut"]>): Plane | undefined {
  const length = Math.hypot(...cut.normal);
  const [x, y, z = 0] = cut.normal.map((entry) => entry / length);
  const along = (point: number): number =>
    x * points[3 * point] + y * points[3 * point + 1] + z * points[3 * point + 2];
  let [low, high] = [Infinity, -Infinity];
  for (let point = 0; point < used.length; point++) {
    if (!used[point]) continue;
    low = Math.min(low, along(point));
    high = Math.max(high, along(point));
  }
  if (!(high > low)) return undefined;

  const level = low + cut.position * (high - low);
  const heights = new Float32Array(used.length);
  for (let point = 0; point < used.length; point++) {
    const height = along(point) - level;
    if (Math.abs(height) > SNAP * (high - low)) heights[point] = height;
  }
  return { heights, heightOf: (point) => x * point[0] + y * point[1] + z * point[2] - level };
}
