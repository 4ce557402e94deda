import { InputError } from "../errors.js";
import { cellCount, type Mesh, pointCount } from "./mesh.js";

/** Checks that a mesh object is well formed: its types, lengths, indices and coordinates, but not its geometry. */
export function checkMesh(mesh: Mesh): void {
  const { dimension, points, cells } = mesh;
  if (dimension !== 2 && dimension !== 3) {
    throw new InputError("mesh.dimension", `must be 2 or 3, not ${JSON.stringify(dimension)}`);
  }

  checkArray("mesh.points", points, "Float64Array", dimension, "point");
  for (let i = 0; i < points.length; i++) {
    if (!Number.isFinite(points[i])) {
      throw new InputError("mesh.points", `point ${Math.floor(i / dimension)} has the coordinate ${points[i]}`);
    }
  }

  checkArray("mesh.cells", cells, "Uint32Array", dimension + 1, "cell");
  if (cells.length === 0) throw new InputError("mesh.cells", "the mesh has no cells");
  checkIndices("mesh.cells", cells, pointCount(mesh), "point");

  for (const [place, region] of groupsOf(mesh, "regions")) {
    checkArray(place, region, "Uint32Array", 1, "cell");
    checkIndices(place, region, cellCount(mesh), "cell");
  }
  for (const [place, facets] of groupsOf(mesh, "boundaries")) {
    checkArray(place, facets, "Uint32Array", dimension, "facet");
    checkIndices(place, facets, pointCount(mesh), "point");
  }
}

/** Unlike `instanceof`, this also recognises values from another frame or context. */
function isA(value: unknown, type: string): boolean {
  return Object.prototype.toString.call(value) === `[object ${type}]`;
}

function groupsOf(mesh: Mesh, key: "regions" | "boundaries"): [place: string, indices: Uint32Array][] {
  if (!isA(mesh[key], "Object")) {
    throw new InputError(`mesh.${key}`, "must be an object of names and Uint32Arrays; use {} for none");
  }
  return Object.entries(mesh[key]).map(([name, indices]) => [`mesh.${key}.${name}`, indices]);
}

function checkArray(place: string, array: ArrayLike<number>, type: string, perItem: number, item: string): void {
  if (!isA(array, type)) throw new InputError(place, `must be a flat ${type}`);
  if (array.length % perItem !== 0) {
    throw new InputError(place, `needs ${perItem} entries per ${item}, but has ${array.length} in all`);
  }
}

function checkIndices(place: string, indices: Uint32Array, count: number, target: string): void {
  for (let i = 0; i < indices.length; i++) {
    if (indices[i] >= count) {
      throw new InputError(
        place,
        `entry ${i} refers to ${target} ${indices[i]}, but the mesh has ${count} ${target}s, numbered from 0`,
      );
    }
  }
}
