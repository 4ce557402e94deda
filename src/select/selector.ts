import type { Tables } from "../case/expression.js";
import type { Selection, Selections } from "../case/types.js";
import { show, suggest } from "../case/wording.js";
import { InputError } from "../errors.js";
import { indicesWhere } from "../index-arrays.js";
import type { RawMesh } from "../mesh/formats/raw-mesh.js";
import { usedPoints } from "../mesh/geometry.js";
import { cellCount, type Mesh, pointCount } from "../mesh/mesh.js";
import { facetsAmong, facetsWithin, filterFacets } from "../mesh/surface.js";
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

export type Kind = keyof Selections;

/** Finds the points, cells or facets of selections. It sees node sets that are added to the mesh later. */
export class Selector {
  private readonly tolerances: Float64Array;
  private readonly isUsed: Uint8Array;
  private surface?: Uint32Array;

  constructor(
    private readonly mesh: Mesh,
    private readonly sources: SelectionSources,
  ) {
    this.tolerances = coordinateTolerances(mesh);
    this.isUsed = usedPoints(mesh.cells, pointCount(mesh));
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
    if (/^[^()]*\.(vtu|vtk|msh|xdmf)$/i.test(text)) {
      throw new InputError(place, `this is read as a formula; for a file, write {file: ${text}}`);
    }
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
    const marked = usedPoints(points, pointCount(mesh));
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
        `its elements are ${part.dimension}D, too few for ${kind} of a ${dimension}D mesh; list it under select.${better}`,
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
