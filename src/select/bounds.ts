import { boundsOfCells } from "../mesh/geometry.js";
import type { Mesh } from "../mesh/mesh.js";

/** Enough digits for millimetres on a map, and too few for the noise of f64. */
function showCoordinate(coordinate: number): string {
  return String(Number(coordinate.toPrecision(10)));
}

export function showPoint(coordinates: Float64Array): string {
  return `(${Array.from(coordinates, showCoordinate).join(", ")})`;
}

/** A sentence for a user whose selection has missed the mesh. */
export function describeBounds({ points, dimension, cells, plane }: Mesh): string {
  const { min, max } = boundsOfCells(points, dimension, cells);
  const spans = min.map((low, axis) => `${"xyz"[axis]} from ${showCoordinate(low)} to ${showCoordinate(max[axis])}`);
  return `The mesh has ${spans.join(", ")}${plane ? `; its file's ${plane[0]} and ${plane[1]} have become x and y` : ""}`;
}
