import { boundsOfCells, formatCoordinate } from "../mesh/geometry.js";
import type { Mesh } from "../mesh/mesh.js";

/** A sentence for a user whose selection has missed the mesh. */
export function describeBounds({ points, dimension, cells, plane }: Mesh): string {
  const { min, max } = boundsOfCells(points, dimension, cells);
  const spans = min.map(
    (low, axis) => `${"xyz"[axis]} from ${formatCoordinate(low)} to ${formatCoordinate(max[axis])}`,
  );
  return `The mesh has ${spans.join(", ")}${plane ? `; its file's ${plane[0]} and ${plane[1]} have become x and y` : ""}`;
}
