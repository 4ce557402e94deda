import { type Incidence, incidence } from "../../kernels/incidence.js";
import { InputError } from "../errors.js";
import { type Mesh, pointCount } from "../mesh/mesh.js";
import { cellOrder } from "./cell-order.js";

/** A cell is flat if its measure is below this share of what its longest edge could span. */
const FLAT = 1e-14;

/** A mesh made ready for finite elements: cells reordered for locality, unused points dropped, geometry computed. */
export class Grid {
  readonly dimension: 2 | 3;
  readonly cellCount: number;
  readonly vertexCount: number;
  /** `dimension + 1` vertices per cell. */
  readonly cells: Uint32Array;
  /** `dimension` values per vertex. */
  readonly coordinates: Float64Array;
  /** The mesh's index of each cell, and the reverse. */
  readonly meshCell: Uint32Array;
  readonly gridCell: Uint32Array;
  /** The vertex of each of the mesh's points; −1 for those that no cell uses. */
  readonly vertexOfPoint: Int32Array;
  /** Each vertex's positions in `cells`. */
  readonly star: Incidence;
  /** Per cell, the gradients of the barycentric coordinates λ₁ … λ_d. */
  readonly gradients: Float64Array;
  readonly measures: Float64Array;

  constructor(readonly mesh: Mesh) {
    const d = (this.dimension = mesh.dimension);
    this.meshCell = cellOrder(mesh);
    this.cellCount = this.meshCell.length;
    this.gridCell = new Uint32Array(this.cellCount);
    this.cells = new Uint32Array(mesh.cells.length);
    this.vertexOfPoint = new Int32Array(pointCount(mesh)).fill(-1);
    const coordinates = new Float64Array(mesh.points.length);
    this.vertexCount = this.renumber(coordinates);
    this.coordinates = coordinates.subarray(0, this.vertexCount * d);
    this.star = incidence(this.cells, this.vertexCount);
    this.gradients = new Float64Array(this.cellCount * d * d);
    this.measures = new Float64Array(this.cellCount);
    this.measureCells();
  }

  /** The gradient of the barycentric coordinate of one of a cell's corners. */
  gradientOf(cell: number, corner: number): number[] {
    const { dimension: d, gradients } = this;
    const gradient = new Array<number>(d).fill(0);
    for (let v = 1; v <= d; v++) {
      const weight = corner === 0 ? -1 : corner === v ? 1 : 0;
      for (let axis = 0; axis < d; axis++) gradient[axis] += weight * gradients[(cell * d + v - 1) * d + axis];
    }
    return gradient;
  }

  /** A point of a cell, from its barycentric coordinates. Default: the centre. */
  pointIn(cell: number, lambda?: readonly number[]): number[] {
    const { dimension: d, cells, coordinates } = this;
    const point = d === 2 ? [0, 0] : [0, 0, 0];
    for (let v = 0; v <= d; v++) {
      const weight = lambda ? lambda[v] : 1 / (d + 1);
      for (let axis = 0; axis < d; axis++) point[axis] += weight * coordinates[cells[cell * (d + 1) + v] * d + axis];
    }
    return point;
  }

  /** Numbers the vertices as the ordered cells reach them. */
  private renumber(coordinates: Float64Array): number {
    const { mesh, dimension: d, meshCell, gridCell, cells, vertexOfPoint } = this;
    let count = 0;
    for (let cell = 0; cell < meshCell.length; cell++) {
      gridCell[meshCell[cell]] = cell;
      for (let v = 0; v <= d; v++) {
        const point = mesh.cells[meshCell[cell] * (d + 1) + v];
        if (vertexOfPoint[point] < 0) {
          for (let axis = 0; axis < d; axis++) coordinates[count * d + axis] = mesh.points[point * d + axis];
          vertexOfPoint[point] = count++;
        }
        cells[cell * (d + 1) + v] = vertexOfPoint[point];
      }
    }
    return count;
  }

  /** Inverts each cell's matrix of edges by cofactors. A triangle is treated as a prism of unit height. */
  private measureCells(): void {
    const { dimension: d, cells, coordinates, gradients, measures } = this;
    const edges = Float64Array.of(0, 0, 0, 0, 0, 0, 0, 0, 1);
    const cofactors = new Float64Array(9);
    const next = [1, 2, 0, 1];
    for (let cell = 0; cell < measures.length; cell++) {
      const origin = cells[cell * (d + 1)] * d;
      let longest = 0;
      for (let v = 0; v < d; v++) {
        const corner = cells[cell * (d + 1) + v + 1] * d;
        for (let axis = 0; axis < d; axis++) {
          edges[3 * v + axis] = coordinates[corner + axis] - coordinates[origin + axis];
          longest = Math.max(longest, Math.abs(edges[3 * v + axis]));
        }
      }
      for (let v = 0; v < 3; v++) {
        const a = 3 * next[v];
        const b = 3 * next[v + 1];
        for (let axis = 0; axis < 3; axis++) {
          const i = next[axis];
          const j = next[axis + 1];
          cofactors[3 * v + axis] = edges[a + i] * edges[b + j] - edges[a + j] * edges[b + i];
        }
      }
      const determinant = edges[0] * cofactors[0] + edges[1] * cofactors[1] + edges[2] * cofactors[2];
      if (!(Math.abs(determinant) > FLAT * longest * longest * (d === 3 ? longest : 1))) {
        const where = coordinates.subarray(origin, origin + d).join(", ");
        throw new InputError(
          "mesh",
          `cell ${this.meshCell[cell]}, at (${where}), has no ${d === 3 ? "volume" : "area"}. Remove it, or mesh that part again`,
        );
      }
      measures[cell] = Math.abs(determinant) / (d === 3 ? 6 : 2);
      for (let v = 0; v < d; v++) {
        for (let axis = 0; axis < d; axis++)
          gradients[(cell * d + v) * d + axis] = cofactors[3 * v + axis] / determinant;
      }
    }
  }
}
