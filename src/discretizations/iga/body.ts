import type { ResolvedMaterial } from "../../case/material.js";
import { InputError } from "../../errors.js";
import type { Location } from "../../fem/evaluate.js";
import type { Patch } from "../../mesh/nurbs/patch.js";
import { intervalOf } from "../../mesh/nurbs/splines.js";
import { entryOf, indicesOf } from "../../mesh/nurbs/tensor.js";
import type { Posed } from "../posed.js";
import type { Surface } from "../surfaces.js";
import type { Side } from "./space.js";

/** A facet of the tessellation, as its share of an element's face. */
export interface Face extends Side {
  element: number;
  share: number;
  surface: Surface;
}

/** A point this far outside the patch, as a share of its parameters' range, is taken to be on it. */
const SLACK = 1e-6;
const NEWTON_STEPS = 30;

/** A posed case on the patch that its mesh tessellates. For a 1D patch that mesh is a strip, one cell wide. */
export class Body {
  readonly faces: Face[] = [];
  /** The simplices of each element. They follow each other in the mesh. */
  private readonly simplices: number;

  constructor(
    readonly posed: Posed,
    readonly patch: Patch,
  ) {
    const { grid, facets } = posed;
    const { cells } = patch;
    this.simplices = grid.cellCount / patch.elementCount;
    const corners = cells.map((count) => count + 1);
    for (const surface of posed.surfaces.values()) {
      const opposite = facets.sideOf[surface.facet] % (grid.dimension + 1);
      const [first, ...others] = this.pointsOf(surface.cell)
        .toSpliced(opposite, 1)
        .map((point) => indicesOf(point, corners));
      const axis = cells.findIndex((_, k) => others.every((other) => other[k] === first[k]));
      if (axis < 0) continue;
      const share = 1 / (grid.dimension - 1);
      this.faces.push({ axis, end: Math.sign(first[axis]), element: this.elementOf(surface.cell), share, surface });
    }
  }

  elementOf(cell: number): number {
    return Math.floor(this.posed.grid.meshCell[cell] / this.simplices);
  }

  /** Each element's share of some of the grid's cells. */
  sharesOf(cells: Uint32Array): Float64Array {
    const shares = new Float64Array(this.patch.elementCount);
    for (const cell of cells) shares[this.elementOf(cell)] += 1 / this.simplices;
    return shares;
  }

  /** The mean over its simplices. */
  materialOf(element: number): ResolvedMaterial {
    const { grid, networks } = this.posed;
    const cells = grid.gridCell.subarray(element * this.simplices, (element + 1) * this.simplices);
    const parts = Array.from(cells, (cell) => networks[0].materials.of(cell));
    if (parts.every((part) => part === parts[0])) return parts[0];
    const mean = (of: (part: ResolvedMaterial) => number): number =>
      parts.reduce((sum, part) => sum + of(part), 0) / parts.length;
    const means = { ...parts[0], mobility: parts[0].mobility.map((_, k) => mean(({ mobility }) => mobility[k])) };
    for (const key of ["lambda", "mu", "alpha", "storage", "density", "fluidDensity"] as const)
      means[key] = mean((part) => part[key]);
    return means;
  }

  /** Here a location's barycentric coordinates are taken among the parameters, where the simplices are exact. */
  parametersOf({ cell, lambda }: Location): number[] {
    const corners = this.pointsOf(cell).map((point) => this.patch.corner(point));
    return corners[0].map((first, k) =>
      corners.reduce((sum, corner, v) => sum + lambda[v] * (corner[k] - first), first),
    );
  }

  centreOf(cell: number): number[] {
    const corners = this.posed.grid.dimension + 1;
    return this.parametersOf({ cell, lambda: new Array<number>(corners).fill(1 / corners) });
  }

  /** By its element's first simplex, which it may lie outside of. */
  locationOf(parameters: readonly number[]): Location {
    const { breaks, cells } = this.patch;
    const indices = parameters.map((t, k) => intervalOf(breaks[k], t));
    const shares = indices.map((i, k) => (parameters[k] - breaks[k][i]) / (breaks[k][i + 1] - breaks[k][i]));
    const cell = this.posed.grid.gridCell[entryOf(indices, cells) * this.simplices];
    return { cell, lambda: [1, ...shares].map((share, v) => share - (shares[v] ?? 0)) };
  }

  /** The parameters of a point of the exact geometry. */
  locate(point: readonly number[], place: string): number[] {
    const { posed, patch } = this;
    const isPoint = Array.isArray(point) && point.length === posed.grid.dimension && point.every(Number.isFinite);
    const found =
      (isPoint && this.invert(point, this.nearestCentre(point))) ||
      this.invert(point, this.parametersOf(posed.locate(point, place)));
    if (found) return found;
    const where = point.slice(0, patch.dimension).join(", ");
    throw new InputError(place, `the point (${where}) lies outside the patch. Move it inwards`);
  }

  private pointsOf(cell: number): number[] {
    const { mesh, meshCell, dimension: d } = this.posed.grid;
    return [...mesh.cells.subarray(meshCell[cell] * (d + 1), (meshCell[cell] + 1) * (d + 1))];
  }

  /** Of a cell at the nearest vertex. */
  private nearestCentre(point: readonly number[]): number[] {
    const { coordinates, dimension: d, vertexCount, star } = this.posed.grid;
    let [nearest, least] = [0, Infinity];
    for (let v = 0; v < vertexCount; v++) {
      let distance = 0;
      for (let c = 0; c < d; c++) distance += (coordinates[d * v + c] - point[c]) ** 2;
      if (distance < least) [nearest, least] = [v, distance];
    }
    return this.centreOf(Math.floor(star.positions[star.first[nearest]] / (d + 1)));
  }

  /** Newton's iteration, kept inside the patch. */
  private invert(point: readonly number[], parameters: number[]): number[] | undefined {
    const { breaks, dimension: d } = this.patch;
    let miss = Infinity;
    for (let step = 0; step < NEWTON_STEPS && miss > SLACK ** 2; step++) {
      const { x, inverse, determinant } = this.patch.at(parameters);
      if (determinant === 0) break;
      miss = 0;
      parameters = parameters.map((t, k) => {
        const [low, high] = [breaks[k][0], breaks[k].at(-1)!];
        let change = 0;
        for (let c = 0; c < d; c++) change += inverse[3 * k + c] * (point[c] - x[c]);
        miss = Math.max(miss, Math.abs(change) / (high - low));
        return Math.min(Math.max(t + change, low), high);
      });
    }
    return miss <= SLACK ? parameters : undefined;
  }
}
