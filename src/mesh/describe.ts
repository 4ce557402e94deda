import { type Bounds, boundsOfCells, signedCellMeasure } from "./geometry.js";
import { cellCount, type Mesh, pointCount } from "./mesh.js";

/** A mesh in a few numbers. It is plain data. */
export interface MeshSummary {
  dimension: 2 | 3;
  /** All points, whether a cell uses them or not. */
  points: number;
  cells: number;
  /** Total area or volume. */
  measure: number;
  /** Region name → number of cells. */
  regions: Record<string, number>;
  /** Boundary name → number of facets. */
  boundaries: Record<string, number>;
  /** The box around the cells. */
  bounds: Bounds;
}

export function describeMesh(mesh: Mesh): MeshSummary {
  const cells = cellCount(mesh);
  let measure = 0;
  for (let cell = 0; cell < cells; cell++) measure += Math.abs(signedCellMeasure(mesh, cell));
  return {
    dimension: mesh.dimension,
    points: pointCount(mesh),
    cells,
    measure,
    regions: countMembers(mesh.regions, 1),
    boundaries: countMembers(mesh.boundaries, mesh.dimension),
    bounds: boundsOfCells(mesh.points, mesh.dimension, mesh.cells),
  };
}

function countMembers(groups: Record<string, Uint32Array>, indicesPerMember: number): Record<string, number> {
  return Object.fromEntries(Object.entries(groups).map(([name, indices]) => [name, indices.length / indicesPerMember]));
}
