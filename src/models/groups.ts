import { show, suggest } from "../case/wording.js";
import { InputError } from "../errors.js";
import type { Grid } from "../fem/grid.js";
import type { Mesh } from "../mesh/mesh.js";

const KINDS = { regions: "region", boundaries: "boundary" } as const;

/** Throws unless the mesh has a group of that kind and name, with something in it. */
export function requireGroup(mesh: Mesh, kind: keyof typeof KINDS, name: string, place: string): void {
  const what = `${KINDS[kind]} ${show(name)}`;
  if (Object.hasOwn(mesh[kind], name)) {
    if (mesh[kind][name].length > 0) return;
    throw new InputError(place, `the mesh's ${what} is empty`);
  }
  const other = kind === "regions" ? "boundaries" : "regions";
  const known = Object.keys(mesh[kind]);
  let hint = known.length === 0 ? `it has no named ${kind}` : suggest(name, known);
  if (Object.hasOwn(mesh[other], name)) hint = `that is the name of a ${KINDS[other]}`;
  throw new InputError(place, `the mesh has no ${what}; ${hint}`);
}

/** The grid's cells for each key of an object that goes by region. `default` gets the cells that no other key has. */
export function cellsByRegion(grid: Grid, names: readonly string[], place: string): Uint32Array[] {
  const named = new Uint8Array(grid.cellCount);
  const lists = names.map((name) => {
    if (name === "default") return undefined;
    requireGroup(grid.mesh, "regions", name, `${place}.${name}`);
    const cells = grid.mesh.regions[name].map((cell) => grid.gridCell[cell]).sort();
    for (const cell of cells) named[cell] = 1;
    return cells.filter((cell, k) => cell !== cells[k - 1]);
  });
  return lists.map((cells) => cells ?? new Uint32Array(grid.cellCount).map((_, k) => k).filter((cell) => !named[cell]));
}

/** Throws unless a list has an entry per dimension. */
export function requireComponents(list: readonly unknown[], dimension: number, place: string): void {
  if (list.length !== dimension) {
    throw new InputError(place, `needs ${dimension} entries, as the mesh is ${dimension}D, but has ${list.length}`);
  }
}
