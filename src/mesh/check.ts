import { InputError } from "../errors.js";
import { LIMITS, within } from "../limits.js";
import { cellCount, type Mesh, pointCount } from "./mesh.js";

/** Checks that a mesh object is well formed: its types, lengths, indices and coordinates, but not its geometry. */
export function checkMesh(mesh: Mesh): void {
  const { dimension, points, cells } = mesh;
  if (dimension !== 2 && dimension !== 3) {
    throw new InputError("mesh.dimension", `must be 2 or 3, not ${JSON.stringify(dimension)}`);
  }

  checkArray("mesh.points", points, "Float64Array", dimension, "point");
  within(LIMITS.points, pointCount(mesh), "mesh.points");
  for (let i = 0; i < points.length; i++) {
    if (!Number.isFinite(points[i])) {
      throw new InputError("mesh.points", `point ${Math.floor(i / dimension)} has the coordinate ${points[i]}`);
    }
  }

  checkArray("mesh.cells", cells, "Uint32Array", dimension + 1, "cell");
  if (cells.length === 0) throw new InputError("mesh.cells", "the mesh has no cells");
  within(LIMITS.cells, cellCount(mesh), "mesh.cells");
  checkIndices("mesh.cells", cells, pointCount(mesh), "point");

  for (const [place, region] of arraysOf("regions", mesh.regions)) {
    checkArray(place, region, "Uint32Array", 1, "cell");
    checkIndices(place, region, cellCount(mesh), "cell");
  }
  for (const [place, facets] of arraysOf("boundaries", mesh.boundaries)) {
    checkArray(place, facets, "Uint32Array", dimension, "facet");
    checkIndices(place, facets, pointCount(mesh), "point");
  }
  for (const [place, set] of mesh.nodeSets === undefined ? [] : arraysOf("nodeSets", mesh.nodeSets)) {
    checkArray(place, set, "Uint32Array", 1, "point");
    checkIndices(place, set, pointCount(mesh), "point");
  }
  for (const [place, values] of mesh.cellData === undefined ? [] : arraysOf("cellData", mesh.cellData)) {
    checkArray(place, values, "Float64Array", 1, "cell");
    if (values.length === 0 || values.length % cellCount(mesh) !== 0) {
      throw new InputError(
        place,
        `has ${values.length} values, which is not one or more for each of ${cellCount(mesh)} cells`,
      );
    }
  }
  if (mesh.plane !== undefined && (dimension !== 2 || !["xz", "yz"].includes(mesh.plane))) {
    throw new InputError("mesh.plane", 'must be "xz" or "yz", and only a 2D mesh has one');
  }
}

/** Unlike `instanceof`, this also recognises values from another frame or context. */
function isA(value: unknown, type: string): boolean {
  return Object.prototype.toString.call(value) === `[object ${type}]`;
}

function arraysOf<Values>(key: keyof Mesh, arrays: Record<string, Values>): [place: string, values: Values][] {
  if (!isA(arrays, "Object")) {
    throw new InputError(`mesh.${key}`, "must be an object of names and typed arrays; use {} for none");
  }
  return Object.entries(arrays).map(([name, values]) => [`mesh.${key}.${name}`, values]);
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
