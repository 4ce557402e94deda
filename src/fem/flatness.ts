import { memo } from "../../kernels/memo.js";
import { type Direction, dotOf, plus, unit } from "./directions.js";
import type { Grid } from "./grid.js";
import { type FacetPatch, normalOf } from "./patch.js";

/** Normals may differ by this on a flat surface, whatever its coordinates. */
const FLATNESS = 1e-3;

const roundings = new WeakMap<Grid, Direction>();

/** How far a coordinate on each axis may be from its true value, if the mesh was stored in single precision. */
export function roundingOf(grid: Grid): Direction {
  return memo(roundings, grid, () => {
    const { coordinates, dimension: d } = grid;
    const rounding = new Array<number>(d).fill(0);
    if (coordinates.some((x) => x !== Math.fround(x))) return rounding;
    coordinates.forEach((x, k) => (rounding[k % d] = Math.max(rounding[k % d], 2 ** -24 * Math.abs(x))));
    return rounding;
  });
}

/** The normal of some facets that lie in a plane, or in parallel ones, as nearly as their coordinates can tell. */
export function commonNormal(grid: Grid, patches: readonly FacetPatch[]): Direction | undefined {
  const { dimension: d, coordinates, cells } = grid;
  const facets = patches.flatMap((patch) =>
    Array.from(patch.cells, (cell, k) => ({ patch, k, cell, normal: normalOf(patch, k) })),
  );
  const mean = unit(
    facets.reduce((sum, { patch, k, normal }) => plus(sum, patch.measures[k], normal), new Array<number>(d).fill(0)),
  );
  if (facets.every(({ normal }) => Math.hypot(...plus(normal, -1, mean)) < FLATNESS)) return mean;

  // Far from the origin, rounding tilts small facets by much, but moves no corner far from the plane.
  let [low, high] = [Infinity, -Infinity];
  for (const { patch, k, cell, normal } of facets) {
    if (dotOf(normal, mean) < 0.5) return undefined;
    for (let corner = 0; corner <= d; corner++) {
      if (corner === patch.opposite[k]) continue;
      const height = mean.reduce((sum, n, axis) => sum + n * coordinates[cells[cell * (d + 1) + corner] * d + axis], 0);
      [low, high] = [Math.min(low, height), Math.max(high, height)];
    }
  }
  return high - low <= 4 * dotOf(mean.map(Math.abs), roundingOf(grid)) ? mean : undefined;
}
