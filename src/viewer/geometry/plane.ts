import type { Vector } from "../../mesh/geometry.js";
import type { ViewSettings } from "../types.js";
import type { Body } from "./body.js";

/** A plane through a layer of points is moved by this share of the body into what stays, so rounding cannot fray it. */
const CLEARANCE = 1e-7;

/** A cut through the undeformed body. */
export interface Plane {
  /** Per point; those above 0 are removed. */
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

  const level = low + (cut.position - CLEARANCE) * (high - low);
  const heights = new Float32Array(used.length);
  for (let point = 0; point < used.length; point++) heights[point] = along(point) - level;
  return { heights, heightOf: (point) => x * point[0] + y * point[1] + z * point[2] - level };
}
