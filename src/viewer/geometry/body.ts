import { boundsOfUsed, usedPoints, type Vector } from "../../mesh/geometry.js";
import { type Mesh, pointCount } from "../../mesh/mesh.js";

/** A mesh in the coordinates of the picture: centred on the origin, with a longest side of 1, and always three axes. */
export class Body {
  /** 1 for each point that a cell uses. */
  readonly used: Uint8Array;
  /** The longest side, in the mesh's units. */
  readonly size: number;
  /** Three coordinates per point, undeformed. */
  readonly points: Float64Array;
  private readonly centre: number[];

  constructor(readonly mesh: Mesh) {
    const { dimension, points, cells } = mesh;
    this.used = usedPoints(cells, pointCount(mesh));
    const { min, max } = boundsOfUsed(points, dimension, this.used);
    this.centre = min.map((low, axis) => (low + max[axis]) / 2);
    this.size = Math.max(...min.map((low, axis) => max[axis] - low));
    this.points = new Float64Array(3 * this.used.length);
    for (let point = 0; point < this.used.length; point++) {
      for (let axis = 0; axis < dimension; axis++) {
        this.points[3 * point + axis] = (points[dimension * point + axis] - this.centre[axis]) / this.size;
      }
    }
  }

  /** A point in the mesh's units, in those of the picture. */
  place(point: readonly number[]): Vector {
    const [x, y, z = 0] = this.centre.map((middle, axis) => ((point[axis] ?? middle) - middle) / this.size);
    return [x, y, z];
  }

  /** The points, moved by `factor` times a displacement. One that is not finite moves nothing. */
  deformed(displacement: Float64Array | undefined, factor: number): Float64Array {
    if (!displacement || factor === 0) return this.points;
    const { dimension } = this.mesh;
    const moved = this.points.slice();
    for (let point = 0; point < this.used.length; point++) {
      for (let axis = 0; axis < dimension; axis++) {
        const shift = (displacement[dimension * point + axis] * factor) / this.size;
        if (Number.isFinite(shift)) moved[3 * point + axis] += shift;
      }
    }
    return moved;
  }
}
