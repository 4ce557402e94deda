// The factors that turn squared residuals into shares of an error.
import type { Grid } from "../fem/grid.js";
import type { Split } from "./balance-law.js";
import type { Facets } from "../fem/facets.js";

/** A factor for the residual in each cell, and one for that on each of its sides. */
export interface Weights {
  cells: Float64Array;
  sides: Float64Array;
}

/** The largest eᵀ M e over the edges e of each cell, for a symmetric M as xx, yy, zz, xy, yz, xz. Default: h². */
export function squaredDiameters(grid: Grid, metricOf?: (cell: number) => readonly number[]): Float64Array {
  const { dimension: d, cells, coordinates } = grid;
  const plain = [1, 1, 1, 0, 0, 0];
  return grid.measures.map((_, cell) => {
    const [xx, yy, zz, xy, yz, xz] = metricOf?.(cell) ?? plain;
    let longest = 0;
    for (let from = cell * (d + 1), last = from + d; from < last; from++) {
      for (let to = from + 1; to <= last; to++) {
        const a = cells[from] * d;
        const b = cells[to] * d;
        const x = coordinates[a] - coordinates[b];
        const y = coordinates[a + 1] - coordinates[b + 1];
        const z = d === 3 ? coordinates[a + 2] - coordinates[b + 2] : 0;
        longest = Math.max(longest, xx * x * x + yy * y * y + zz * z * z + 2 * (xy * x * y + yz * y * z + xz * x * z));
      }
    }
    return longest;
  });
}

/** Those of Eliseussen, Rognes and Thompson: h² in a cell and h on a facet, which its two cells share. */
export function plainWeights(facets: Facets): Weights {
  const cells = squaredDiameters(facets.grid);
  const sides = facets.heights.map(
    (_, side) => Math.sqrt(cells[facets.cellOf(side)]) / (facets.across[side] < 0 ? 1 : 2),
  );
  return { cells, sides };
}

// Theory only bounds the next two constants, so they are fitted to known solutions.
/** An error e that elements of a degree cannot hold has about this energy, per modulus · ‖e‖² / h². */
export const steepnessAt = (degree: number): number => 30 * degree;
/** A residual on a facet counts as this much of one in the cell, per measure of facet over measure of cell. */
const ON_FACETS = 1.2;

/**
 * Weights that make one residual in each cell of those inside it and on its facets. Two cells share a facet's as their
 * stiffnesses do, which keeps the estimate good where materials jump.
 */
export function gatheringWeights(facets: Facets, stiffness: Float64Array): Weights {
  const { grid, across, heights } = facets;
  const sides = heights.map((height, side) => {
    const own = stiffness[facets.cellOf(side)] * height;
    const other = across[side] < 0 ? 0 : stiffness[facets.cellOf(across[side])] * heights[across[side]];
    const share = own + other > 0 ? own / (own + other) : 1;
    return (ON_FACETS * share ** 2 * grid.dimension) / height;
  });
  return { cells: new Float64Array(grid.cellCount).fill(1), sides };
}

/** Each cell's weighted sum of squares. */
export function weigh({ grid, facetOf }: Facets, weights: Weights, squares: Split): Float64Array {
  const corners = grid.dimension + 1;
  const sums = new Float64Array(grid.cellCount);
  for (let cell = 0, side = 0; cell < sums.length; cell++) {
    let sum = weights.cells[cell] * squares.cells[cell];
    for (const end = side + corners; side < end; side++) sum += weights.sides[side] * squares.facets[facetOf[side]];
    sums[cell] = sum;
  }
  return sums;
}
