import type { Tables } from "../case/expression.js";
import type { Selection, Selections } from "../case/types.js";
import { show, suggest } from "../case/wording.js";
import { InputError } from "../errors.js";
import type { RawMesh } from "../mesh/formats/raw-mesh.js";
import { cellCount, type Mesh, pointCount } from "../mesh/mesh.js";
import { facetsAmong, facetsWithin, filterFacets, markPoints } from "../mesh/surface.js";
import { describeBounds } from "./bounds.js";
import { Part } from "./by-file.js";
import { compileCondition } from "./by-formula.js";
import { Piece } from "./piece.js";
import { coordinateTolerances } from "./tolerance.js";

/** What selections may refer to. */
export interface SelectionSources {
  tables: Tables;
  /** What the coordinates of the mesh's file were multiplied by. */
  scale: number;
  readFile(path: string): Promise<RawMesh>;
}

type Kind = keyof Selections;

/** Node sets come first, as the others may use them. */
const KINDS = ["nodeSets", "regions", "boundaries"] as const;
const WORDS: Record<Kind, { group: string; member: string; rule: string }> = {
  nodeSets: { group: "node set", member: "point", rule: "" },
  regions: { group: "region", member: "cell", rule: "; a formula has to hold at its centre" },
  boundaries: {
    group: "boundary",
    member: "facet of the surface",
    rule: "; a comparison has to hold at all its corners",
  },
};

/** The mesh with further groups. It shares all else with `given`, which stays as it is. */
export async function applySelections(given: Mesh, selections: Selections, sources: SelectionSources): Promise<Mesh> {
  const mesh = { ...given };
  const selector = new Selector(mesh, sources);
  for (const kind of KINDS) {
    for (const [name, selection] of Object.entries(selections[kind] ?? {})) {
      const place = `select.${kind}.${name}`;
      checkName(given, kind, name, place);
      const members = await selector.select(kind, selection, place);
      if (members.length === 0) throw new InputError(place, whyEmpty(mesh, kind, selection));
      mesh[kind] = { ...mesh[kind], [name]: members };
    }
  }
  return mesh;
}

function checkName(mesh: Mesh, kind: Kind, name: string, place: string): void {
  if (Object.hasOwn(mesh[kind] ?? {}, name)) {
    throw new InputError(place, `the mesh already has a ${WORDS[kind].group} ${show(name)}; choose another name`);
  }
  if (kind === "nodeSets" && Object.hasOwn(mesh.boundaries, name)) {
    throw new InputError(
      place,
      `the mesh already has a boundary ${show(name)}, which "on" would take for this; choose another name`,
    );
  }
  if (kind === "regions" && name === "default") {
    throw new InputError(place, '"default" stands for the cells of no other region; choose another name');
  }
}

function whyEmpty(mesh: Mesh, kind: Kind, selection: Selection): string {
  const { member, rule } = WORDS[kind];
  if (typeof selection === "string") return `${show(selection)} holds for no ${member}${rule}. ${describeBounds(mesh)}`;
  const source = "nodes" in selection ? `the node set ${show(selection.nodes)}` : selection.file;
  if (kind === "nodeSets") return `${source} has no point that a cell uses`;
  return `no ${member} lies within ${source}${kind === "boundaries" ? '. For single points, name a node set in "on"' : ""}`;
}

function indicesWhere(count: number, holds: (index: number) => boolean): Uint32Array {
  return new Uint32Array(count).map((_, index) => index).filter(holds);
}

class Selector {
  private readonly tolerances: Float64Array;
  private readonly isUsed: Uint8Array;
  private surface?: Uint32Array;

  constructor(
    private readonly mesh: Mesh,
    private readonly sources: SelectionSources,
  ) {
    this.tolerances = coordinateTolerances(mesh);
    this.isUsed = markPoints(mesh, mesh.cells);
  }

  async select(kind: Kind, selection: Selection, place: string): Promise<Uint32Array> {
    if (typeof selection === "string") return this.byFormula(kind, selection, place);
    if ("file" in selection) return this.byFile(kind, selection.file, place);
    const { nodeSets = {} } = this.mesh;
    if (Object.hasOwn(nodeSets, selection.nodes)) return this.byPoints(kind, nodeSets[selection.nodes]);
    const known = Object.keys(nodeSets);
    const hint = known.length === 0 ? "it has none" : suggest(selection.nodes, known);
    throw new InputError(`${place}.nodes`, `the mesh has no node set ${show(selection.nodes)}; ${hint}`);
  }

  private byFormula(kind: Kind, text: string, place: string): Uint32Array {
    const { mesh } = this;
    const { dimension, cells } = mesh;
    const piece = new Piece(
      mesh,
      this.tolerances,
      { nodeSets: 1, boundaries: dimension, regions: dimension + 1 }[kind],
    );
    const condition = compileCondition(text, place, this.sources.tables, piece);
    const holdsOn = (pieces: Uint32Array) => (index: number) => {
      piece.moveTo(pieces, index);
      return condition();
    };
    if (kind === "regions") return indicesWhere(cellCount(mesh), holdsOn(cells));
    if (kind === "nodeSets") {
      const used = indicesWhere(pointCount(mesh), (point) => this.isUsed[point] === 1);
      return indicesWhere(used.length, holdsOn(used)).map((k) => used[k]);
    }
    this.surface ??= facetsWithin(mesh, cells);
    return filterFacets(this.surface, dimension, holdsOn(this.surface));
  }

  private byPoints(kind: Kind, points: Uint32Array): Uint32Array {
    const { mesh } = this;
    if (kind === "boundaries") return facetsWithin(mesh, points);
    const marked = markPoints(mesh, points);
    if (kind === "nodeSets") return indicesWhere(marked.length, (point) => marked[point] + this.isUsed[point] === 2);
    const size = mesh.dimension + 1;
    return indicesWhere(cellCount(mesh), (cell) =>
      mesh.cells.subarray(cell * size, (cell + 1) * size).every((point) => marked[point]),
    );
  }

  private async byFile(kind: Kind, path: string, place: string): Promise<Uint32Array> {
    const { mesh, sources } = this;
    const { dimension, cells } = mesh;
    const fail = (cause: string): InputError => new InputError(`${place}: ${path}`, cause);
    const part = new Part(mesh, this.tolerances, await sources.readFile(path), sources.scale, fail);
    if (kind === "nodeSets" || part.dimension === 0) return this.byPoints(kind, part.points);
    if (part.dimension < (kind === "regions" ? dimension : dimension - 1)) {
      const better = part.dimension === dimension - 1 ? "boundaries" : "nodeSets";
      throw fail(
        `its elements are ${part.dimension}D, too few for a ${WORDS[kind].group} of a ${dimension}D mesh; list it under select.${better}`,
      );
    }
    if (kind === "regions") {
      const inside = indicesWhere(cellCount(mesh), (cell) => part.contains(cells, cell, dimension + 1));
      part.requireFilled("cell");
      return inside;
    }
    const isSurface = part.dimension < dimension;
    const candidates = isSurface ? facetsAmong(mesh, part.points).facets : facetsWithin(mesh, part.points);
    const inside = filterFacets(candidates, dimension, (facet) => part.contains(candidates, facet, dimension));
    if (isSurface) part.requireFilled("facet");
    return inside;
  }
}
