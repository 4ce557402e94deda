import { boundsOfCells } from "../mesh/geometry.js";
import type { Mesh } from "../mesh/mesh.js";

/** Many programs print six digits. */
const OF_EXTENT = 1e-5;
/** Far from the origin: float32 rounds by up to 6e-8 of a coordinate. */
const OF_DISTANCE = 1e-7;
/** Below a half, so that a point is never taken for its neighbour, and below a quarter, for a cell's centre. */
const OF_CELL = 0.2;

/** How far each coordinate may be off through rounding. It is laid out like `mesh.points`. */
export function coordinateTolerances(mesh: Mesh): Float64Array {
  const { dimension, points, cells } = mesh;
  const { min, max } = boundsOfCells(points, dimension, cells);
  const widest = min.map((low, axis) => OF_EXTENT * (max[axis] - low) + OF_DISTANCE * Math.max(-low, max[axis]));
  const tolerances = points.map((_, i) => widest[i % dimension]);

  const chords = new Float64Array(3);
  // A triangle's third edge is the unit vector along z.
  const edges = Float64Array.of(0, 0, 0, 0, 0, 0, 0, 0, 1);
  for (let first = 0; first < cells.length; first += dimension + 1) {
    for (let edge = 0; edge < dimension; edge++) {
      for (let axis = 0; axis < dimension; axis++) {
        edges[3 * edge + axis] =
          points[cells[first + edge + 1] * dimension + axis] - points[cells[first] * dimension + axis];
      }
    }
    longestChords(edges, dimension, chords);
    for (let corner = 0; corner <= dimension; corner++) {
      for (let axis = 0; axis < dimension; axis++) {
        const i = cells[first + corner] * dimension + axis;
        if (OF_CELL * chords[axis] < tolerances[i]) tolerances[i] = OF_CELL * chords[axis];
      }
    }
  }
  return tolerances;
}

/**
 * The longest segment in a simplex along each axis, which is short across a thin layer even if the layer dips.
 * Along it the barycentric coordinates change by 2 in all, and their slopes are cofactors over the determinant.
 */
function longestChords(edges: Float64Array, dimension: number, chords: Float64Array): void {
  for (let axis = 0; axis < dimension; axis++) {
    const u = (axis + 1) % 3;
    const v = (axis + 2) % 3;
    let determinant = 0;
    let sum = 0;
    let sumOfSizes = 0;
    for (let edge = 0; edge < dimension; edge++) {
      const a = 3 * ((edge + 1) % 3);
      const b = 3 * ((edge + 2) % 3);
      const cofactor = edges[a + u] * edges[b + v] - edges[a + v] * edges[b + u];
      determinant += cofactor * edges[3 * edge + axis];
      sum += cofactor;
      sumOfSizes += Math.abs(cofactor);
    }
    chords[axis] = (2 * Math.abs(determinant)) / (sumOfSizes + Math.abs(sum));
  }
}
