import { Matrix } from "ml-matrix";
import { boxMesh, type Mesh } from "porogpu";
import { pointOf } from "../simulate/cases.js";
import { randomSource, verticesOf } from "../support/distorted-mesh.js";
import { type Frame, permutation, randomRotation } from "./frames.js";
import type { Recipe } from "./recipes.js";

/** How far a point may move along each axis, in cells. No cell can turn over. */
const JITTER = 0.15;

/** A distorted unit box with flat sides, but for a bulging `xmax`, and a `part` of every third cell. */
export function randomBody({ seed, divisions, sheared, bulging }: Recipe): Mesh {
  const random = randomSource(seed);
  const box = boxMesh({ size: divisions.map(() => 1), cells: divisions });
  const [shear, bulge] = [sheared ? 0.4 * random() : 0, bulging ? 0.3 * random() : 0];
  const points = Array.from({ length: box.points.length / box.dimension }, (_, point) => {
    const [x, y, z = 0] = pointOf(box, point).map((x, k) => (x % 1 === 0 ? x : x + (JITTER * random()) / divisions[k]));
    const swell = bulge * x * (y * (1 - y) + z * (1 - z));
    return [x + swell + shear * y, y + 0.5 * shear * z, z].slice(0, box.dimension);
  });
  const part = Uint32Array.from(verticesOf(box).keys()).filter((cell) => cell % 3 === 0);
  return { ...box, points: Float64Array.from(points.flat()), regions: { part } };
}

/** Each cell's own material, in a frame's axes and units. */
export function randomCellData(recipe: Recipe, cellCount: number, frame: Frame): Record<string, Float64Array> {
  const { dimension: d, units } = frame;
  const random = randomSource(recipe.seed + 1);
  const spread = (ratio: number): number => ratio ** (random() / 2);
  const densityUnit = (units.stress * units.time ** 2) / units.length ** 2;
  const cells = Array.from({ length: cellCount }, (): Record<string, number | number[]> => {
    const mu = spread(recipe.contrast);
    const [lambda, alpha] = [mu * (1.8 + 2 * random()), 0.75 + 0.25 * random()];
    const compliance = alpha ** 2 / (lambda + (2 * mu) / d);
    const level = recipe.drainage * spread(recipe.contrast ** 2) * units.length ** 2;
    const axes = randomRotation(d, random);
    const principal = Matrix.diag(Array.from({ length: d }, () => level * spread(30)));
    const tensor = frame.tensor(axes.mmul(principal).mmul(axes.transpose()));
    return {
      mu: mu * units.stress,
      lambda: lambda * units.stress,
      alpha,
      storage: ((1.5 + 0.5 * random()) * compliance) / (recipe.coupling * units.stress),
      permeability: recipe.anisotropic ? tensor.to1DArray() : level,
      density: (2 + 0.5 * random()) * densityUnit,
      fluidDensity: (1 + 0.1 * random()) * densityUnit,
    };
  });
  return Object.fromEntries(
    Object.keys(cells[0]).map((key) => [key, Float64Array.from(cells.flatMap((cell) => cell[key]))]),
  );
}

export interface Renumbered {
  mesh: Mesh;
  /** The new index of each point and cell. */
  pointAt: number[];
  cellAt: number[];
}

/** Shuffles points, cells, facets and their corners, which turns half of them over. Without a seed, nothing moves. */
export function renumbered(mesh: Mesh, seed?: number): Renumbered {
  const { dimension: d } = mesh;
  const random = seed === undefined ? undefined : randomSource(seed);
  const [pointAt, cellAt] = [mesh.points.length / d, mesh.cells.length / (d + 1)].map((n) => permutation(n, random));
  const placed = (values: ArrayLike<number>, at: number[]): number[][] => {
    const size = values.length / at.length;
    const rows: number[][] = [];
    at.forEach((to, from) => (rows[to] = Array.from({ length: size }, (_, k) => values[from * size + k])));
    return rows;
  };
  const simplices = (corners: Uint32Array, at: number[]): Uint32Array =>
    Uint32Array.from(placed(corners, at).flatMap((row) => permutation(row.length, random).map((k) => pointAt[row[k]])));
  const each = <T>(groups: Record<string, T>, change: (group: T) => T): Record<string, T> =>
    Object.fromEntries(Object.entries(groups).map(([name, group]) => [name, change(group)]));
  return {
    pointAt,
    cellAt,
    mesh: {
      dimension: d,
      points: Float64Array.from(placed(mesh.points, pointAt).flat()),
      cells: simplices(mesh.cells, cellAt),
      regions: each(mesh.regions, (cells) => cells.map((cell) => cellAt[cell])),
      boundaries: each(mesh.boundaries, (facets) => simplices(facets, permutation(facets.length / d, random))),
      cellData: each(mesh.cellData ?? {}, (values) => Float64Array.from(placed(values, cellAt).flat())),
    },
  };
}
