import { beyond, LIMITS, type Where } from "../limits.js";
import { appendTo } from "../index-arrays.js";
import type { Mesh } from "../mesh/mesh.js";
import { PointBins } from "../mesh/point-bins.js";

/**
 * Files of one program agree to the last digit. Looking for that first keeps the bins nearly empty even where cells are
 * smaller than the rounding that their distance from the origin would allow.
 */
const SHARES_OF_TOLERANCE = [1e-4, 1];

/**
 * For each wanted point, the mesh's points that coincide with it: none, one, or several along a slit.
 * @param coordinates Laid out like `mesh.points`.
 */
export function matchPoints(
  mesh: Mesh,
  tolerances: Float64Array,
  coordinates: Float64Array,
  wanted: Uint32Array,
  where: Where,
): Map<number, number[]> {
  const { dimension, points } = mesh;
  const matches = new Map<number, number[]>();
  const widest = new Array<number>(dimension).fill(0);
  tolerances.forEach((tolerance, i) => (widest[i % dimension] = Math.max(widest[i % dimension], tolerance)));

  for (const share of SHARES_OF_TOLERANCE) {
    const open = wanted.filter((point) => !matches.has(point));
    if (open.length === 0) break;
    const reach = widest.map((tolerance) => share * tolerance);
    const bins = new PointBins(coordinates, reach);
    for (const point of open) bins.add(point);
    let point = 0;
    // It accepts none, so that the search goes on to all.
    const collect = (other: number): boolean => {
      for (let axis = 0; axis < dimension; axis++) {
        const i = point * dimension + axis;
        if (Math.abs(points[i] - coordinates[other * dimension + axis]) > share * tolerances[i]) return false;
      }
      if (matches.get(other)?.at(-1) !== point) appendTo(matches, other, point);
      if (matches.get(other)!.length > LIMITS.coincident.most) throw beyond(LIMITS.coincident, where);
      return false;
    };
    for (; point * dimension < points.length; point++) bins.find(points, point, collect);
  }
  return matches;
}
