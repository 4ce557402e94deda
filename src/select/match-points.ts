import { appendTo } from "../mesh/formats/index-arrays.js";
import type { Mesh } from "../mesh/mesh.js";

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
): Map<number, number[]> {
  const { dimension, points } = mesh;
  const matches = new Map<number, number[]>();
  const widest = [0, 0, 0];
  tolerances.forEach((tolerance, i) => (widest[i % dimension] = Math.max(widest[i % dimension], tolerance)));

  for (const share of SHARES_OF_TOLERANCE) {
    const open = wanted.filter((point) => !matches.has(point));
    if (open.length === 0) break;
    const bins = new Bins(
      coordinates,
      dimension,
      open,
      widest.map((tolerance) => share * tolerance),
    );
    for (let point = 0; point * dimension < points.length; point++) {
      for (const other of bins.near(points, point)) {
        let coincides = true;
        for (let axis = 0; axis < dimension; axis++) {
          const i = point * dimension + axis;
          coincides &&= Math.abs(points[i] - coordinates[other * dimension + axis]) <= share * tolerances[i];
        }
        if (coincides) appendTo(matches, other, point);
      }
    }
  }
  return matches;
}

/** Points in a hashed grid. Each is entered in every bin within its reach, so that a search looks into one. */
class Bins {
  private readonly members = new Map<number, number[]>();

  constructor(
    coordinates: Float64Array,
    private readonly dimension: number,
    points: Uint32Array,
    private readonly reach: number[],
  ) {
    for (const point of points) {
      for (let corner = 0; corner < 2 ** dimension; corner++) {
        const key = this.keyOf(coordinates, point, (axis) => ((corner >> axis) & 1 ? 1 : -1));
        const members = this.members.get(key);
        if (!members) this.members.set(key, [point]);
        else if (members.at(-1) !== point) members.push(point);
      }
    }
  }

  near(coordinates: Float64Array, point: number): readonly number[] {
    return this.members.get(this.keyOf(coordinates, point, () => 0)) ?? [];
  }

  private keyOf(coordinates: Float64Array, point: number, shift: (axis: number) => number): number {
    let key = 0;
    for (let axis = 0; axis < this.dimension; axis++) {
      // Bins are eight times the reach, and their walls avoid round coordinates.
      const bin = Math.floor((coordinates[point * this.dimension + axis] / this.reach[axis] + shift(axis)) / 8 + 0.37);
      key = Math.imul(key ^ (key >>> 15), 0x85ebca6b) + (bin | 0);
    }
    return key & 0x3fffffff;
  }
}
