import type { ReadonlyMat4 } from "gl-matrix";
import type { Mesh } from "../../mesh/mesh.js";
import type { Sheet } from "./sheet.js";

/** A picked point moves this share of the way to its cell's centre, so that rounding leaves it in the body. */
const INWARDS = 1e-4;
/** A pixel on the side between two triangles must not miss both. */
const SLACK = 1e-9;

export interface Hit {
  triangle: number;
  /** Of the triangle's corners. */
  weights: number[];
  depth: number;
}

/** The nearest triangle at each of some pixels, once the points have gone through an affine `matrix`. */
export function hitSheet(
  { from, to, share }: Sheet,
  points: Float64Array,
  matrix: ReadonlyMat4,
  pixels: readonly (readonly number[])[],
): (Hit | undefined)[] {
  const rows = Float64Array.from(matrix);
  const seen = (point: number, row: number): number =>
    rows[row] * points[3 * point] + rows[4 + row] * points[3 * point + 1] + rows[8 + row] * points[3 * point + 2];
  const corner = (k: number, row: number): number =>
    (1 - share[k]) * seen(from[k], row) + share[k] * seen(to[k], row) + rows[12 + row];

  const nearest = pixels.map((): Hit | undefined => undefined);
  const xs = Float64Array.from(pixels, ([x]) => x);
  for (let first = 0; first < from.length; first += 3) {
    const [a, b, c] = [corner(first, 0), corner(first + 1, 0), corner(first + 2, 0)];
    const [left, right] = [Math.min(a, b, c) - SLACK, Math.max(a, b, c) + SLACK];
    for (let pixel = 0; pixel < xs.length; pixel++) {
      if (xs[pixel] < left || xs[pixel] > right) continue;
      const [x, y] = pixels[pixel];
      const [ay, by, cy] = [corner(first, 1) - y, corner(first + 1, 1) - y, corner(first + 2, 1) - y];
      if (Math.min(ay, by, cy) > SLACK || Math.max(ay, by, cy) < -SLACK) continue;
      const [ax, bx, cx] = [a - x, b - x, c - x];
      const areas = [bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx];
      const weights = areas.map((area) => area / (areas[0] + areas[1] + areas[2]));
      if (!weights.every((weight) => weight >= -SLACK)) continue;
      const depth = weights.reduce((sum, weight, k) => sum + weight * corner(first + k, 2), 0);
      if (depth < (nearest[pixel]?.depth ?? Infinity)) nearest[pixel] = { triangle: first / 3, weights, depth };
    }
  }
  return nearest;
}

/** The point of the undeformed mesh that was hit. */
export function restingPoint({ dimension, points, cells }: Mesh, sheet: Sheet, { triangle, weights }: Hit): number[] {
  const first = (dimension + 1) * sheet.cells[triangle];
  const corners = cells.subarray(first, first + dimension + 1);
  return Array.from({ length: dimension }, (_, axis) => {
    // Counted from a corner, since the coordinates may be far larger than the cell.
    const origin = points[dimension * corners[0] + axis];
    const offset = (point: number): number => points[dimension * point + axis] - origin;
    const onSheet = weights.reduce((sum, weight, corner) => {
      const k = 3 * triangle + corner;
      return sum + weight * ((1 - sheet.share[k]) * offset(sheet.from[k]) + sheet.share[k] * offset(sheet.to[k]));
    }, 0);
    const centre = corners.reduce((sum, point) => sum + offset(point), 0) / corners.length;
    return origin + onSheet + INWARDS * (centre - onSheet);
  });
}
