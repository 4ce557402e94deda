import { show, suggest } from "../case/wording.js";
import { InputError } from "../errors.js";
import type { Location, Locator } from "../fem/evaluate.js";
import type { Grid } from "../fem/grid.js";
import { indicesWhere } from "../index-arrays.js";
import { boundsOfCells } from "../mesh/geometry.js";
import type { Mesh } from "../mesh/mesh.js";

const KINDS = { regions: "region", boundaries: "boundary", nodeSets: "node set" } as const;
type Kind = keyof typeof KINDS;

/** Throws unless the mesh has a group of that name, of one of the kinds, with something in it. */
export function requireGroup(mesh: Mesh, kinds: readonly Kind[], name: string, place: string): void {
  const has = (kind: Kind): boolean => Object.hasOwn(mesh[kind] ?? {}, name);
  const kind = kinds.find(has);
  if (kind) {
    if (mesh[kind]![name].length > 0) return;
    throw new InputError(place, `the mesh's ${KINDS[kind]} ${show(name)} is empty`);
  }
  const other = (Object.keys(KINDS) as Kind[]).find(has);
  const known = kinds.flatMap((kind) => Object.keys(mesh[kind] ?? {}));
  let hint =
    known.length === 0 ? `it has no named ${kinds[0]}; name one under select.${kinds[0]}` : suggest(name, known);
  if (other) hint = `that is the name of a ${KINDS[other]}`;
  throw new InputError(place, `the mesh has no ${KINDS[kinds[0]]} ${show(name)}; ${hint}`);
}

/** The grid's cells for each key of an object that goes by region. `default` gets the cells that no other key has. */
export function cellsByRegion(grid: Grid, names: readonly string[], place: string): Uint32Array[] {
  const named = new Uint8Array(grid.cellCount);
  const lists = names.map((name) => {
    if (name === "default") return undefined;
    requireGroup(grid.mesh, ["regions"], name, `${place}.${name}`);
    const cells = grid.mesh.regions[name].map((cell) => grid.gridCell[cell]).sort();
    for (const cell of cells) named[cell] = 1;
    return cells.filter((cell, k) => cell !== cells[k - 1]);
  });
  return lists.map((cells) => cells ?? indicesWhere(grid.cellCount, (cell) => !named[cell]));
}

/** Throws unless a list has an entry per dimension. */
export function requireComponents(list: readonly unknown[], dimension: number, place: string): void {
  if (list.length !== dimension) {
    throw new InputError(place, `needs ${dimension} entries, as the mesh is ${dimension}D, but has ${list.length}`);
  }
}

export function locate(locator: Locator, point: readonly number[], place: string): Location {
  if (!Array.isArray(point) || !point.every(Number.isFinite)) {
    throw new InputError(place, "the point must be a list of numbers");
  }
  requireComponents(point, locator.grid.dimension, place);
  const location = locator.find(point);
  if (location) return location;
  const { coordinates, dimension, cells } = locator.grid;
  const { min, max } = boundsOfCells(coordinates, dimension, cells);
  const hint = point.every((x, axis) => x >= min[axis] && x <= max[axis])
    ? "in a hollow or just off the surface, whose facets cut across curves. Move it inwards"
    : `which reaches from (${min.join(", ")}) to (${max.join(", ")}). Move it, or check mesh.scale`;
  throw new InputError(place, `the point (${point.join(", ")}) lies outside the mesh, ${hint}`);
}
