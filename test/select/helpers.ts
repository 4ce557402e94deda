import type { Selections } from "../../src/case/types.js";
import type { RawMesh } from "../../src/mesh/formats/raw-mesh.js";
import type { Mesh } from "../../src/mesh/mesh.js";
import { applySelections } from "../../src/select/select.js";

export function select(mesh: Mesh, selections: Selections, file?: RawMesh, scale = 1): Promise<Mesh> {
  return applySelections(mesh, selections, { tables: new Map(), scale, readFile: async () => file! });
}

export function moved(mesh: Mesh, move: (point: number[]) => number[]): Mesh {
  return { ...mesh, points: Float64Array.from(chunks(mesh.points, mesh.dimension).flatMap(move)) };
}

export function chunks(values: Float64Array | Uint32Array, size: number): number[][] {
  return Array.from({ length: values.length / size }, (_, k) => [...values.subarray(k * size, (k + 1) * size)]);
}

/** The facets of these boundaries, in a form that can be compared. */
export function facetsOf({ boundaries, dimension }: Mesh, ...names: string[]): string[] {
  return names.flatMap((name) => chunks(boundaries[name], dimension).map((facet) => String(facet.sort()))).sort();
}
