import { centreOf, cross, dot, type Vector } from "../../geometry.js";
import { FACES } from "../faces.js";
import { GrowingArray } from "../growing-array.js";
import type { Shape } from "../raw-mesh.js";
import { type DiagonalRule, splitSide } from "./diagonals.js";

/** A split is taken at once if each tetrahedron has this share of the cell's volume. */
const SOUND = 1e-3;

/** A tetrahedron with less than this share of its cell has no volume but for rounding. */
const FLAT = 1e-10;

/** A new point must make the smallest tetrahedron this much larger to be worth having. */
const GAIN = 10;

/**
 * Splits a solid by cutting its sides into triangles and joining those to one apex. The corner of lowest rank always
 * fits the diagonals of a convex cell. For a distorted one, the other corners are tried, and then a new point inside.
 */
export class SolidSplitter {
  /** The coordinates of the new points, which are numbered after the others. */
  readonly addedPoints: number[] = [];
  /** A cell that its file repeats must get the same new point each time. */
  private readonly centres = new Map<string, number>();
  private readonly surface = new GrowingArray<Uint32Array>(Uint32Array);

  constructor(private readonly rule: DiagonalRule) {}

  /** Appends the tetrahedra of a cell, or returns false if some would be flat or overlap. */
  split(shape: Shape, corners: number[], tetrahedra: GrowingArray<Uint32Array>): boolean {
    const { surface, rule } = this;
    surface.length = 0;
    for (const face of FACES[shape]) {
      const last = corners[face[face.length - 1]];
      if (!splitSide(rule, corners[face[0]], corners[face[1]], corners[face[2]], last, surface)) return false;
    }
    if (corners.some((corner, i) => corners.indexOf(corner) < i)) this.removePinchedTriangles();
    if (surface.length === 0) return true;

    const lowest = corners.reduce((best, corner) => (rule.rank[corner] < rule.rank[best] ? corner : best));
    const apex = this.cornerQuality(lowest, shape, corners) >= SOUND ? lowest : this.searchApex(shape, corners);
    if (apex === undefined) return false;
    for (let at = 0; at < surface.length; at += 3) {
      if (this.touches(at, apex)) continue;
      for (let k = 0; k < 3; k++) tetrahedra.push(surface.at(at + k));
      tetrahedra.push(apex);
    }
    return true;
  }

  /** Where a collapsed cell has no thickness, two of its triangles are the same and enclose nothing. */
  private removePinchedTriangles(): void {
    const { surface } = this;
    const all = Array.from({ length: surface.length / 3 }, (_, i) => [0, 1, 2].map((k) => surface.at(3 * i + k)));
    const kept = all.filter((one) => !all.some((other) => other !== one && other.every((p) => one.includes(p))));
    surface.length = 0;
    for (const point of kept.flat()) surface.push(point);
  }

  private searchApex(shape: Shape, corners: number[]): number | undefined {
    const { points, rank } = this.rule;
    const distinct = [...new Set(corners)].sort((a, b) => rank[a] - rank[b]);
    const qualities = distinct.map((corner) => this.cornerQuality(corner, shape, corners));
    const best = Math.max(...qualities);
    const centre = centreOf(points, distinct);
    if (best >= SOUND || this.quality(centre, -1) <= Math.max(GAIN * best, FLAT)) {
      return best > FLAT ? distinct[qualities.indexOf(best)] : undefined;
    }

    const key = distinct.join();
    if (!this.centres.has(key)) {
      this.centres.set(key, (points.length + this.addedPoints.length) / 3);
      this.addedPoints.push(...centre);
    }
    return this.centres.get(key);
  }

  private cornerQuality(corner: number, shape: Shape, corners: number[]): number {
    // Joined to half of its own side, a corner would make a sliver that the neighbour may make too.
    for (const face of FACES[shape]) {
      const at = face.length === 4 ? face.findIndex((k) => corners[k] === corner) : -1;
      if (at >= 0 && !this.hasEdge(corner, corners[face[(at + 2) % 4]])) return 0;
    }
    const { points } = this.rule;
    return this.quality([points[3 * corner], points[3 * corner + 1], points[3 * corner + 2]], corner);
  }

  /** The smallest tetrahedron's share of the volume. If it is positive they all turn one way, so none overlap. */
  private quality(apex: Vector, corner: number): number {
    const { surface } = this;
    let smallest = Infinity;
    let largest = -Infinity;
    let total = 0;
    for (let at = 0; at < surface.length; at += 3) {
      if (this.touches(at, corner)) continue;
      const volume = sixVolumes(this.rule.points, surface.at(at), surface.at(at + 1), surface.at(at + 2), apex);
      smallest = Math.min(smallest, volume);
      largest = Math.max(largest, volume);
      total += volume;
    }
    return total === 0 ? 0 : (total > 0 ? smallest : largest) / total;
  }

  private hasEdge(a: number, b: number): boolean {
    for (let at = 0; at < this.surface.length; at += 3) if (this.touches(at, a) && this.touches(at, b)) return true;
    return false;
  }

  private touches(at: number, point: number): boolean {
    const { surface } = this;
    return surface.at(at) === point || surface.at(at + 1) === point || surface.at(at + 2) === point;
  }
}

function sixVolumes(points: Float64Array, a: number, b: number, c: number, apex: Vector): number {
  const from = (point: number): Vector => [
    points[3 * point] - apex[0],
    points[3 * point + 1] - apex[1],
    points[3 * point + 2] - apex[2],
  ];
  return dot(cross(from(a), from(b)), from(c));
}
