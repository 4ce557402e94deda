// Where a stiff or permeable material touches another such, or a fixed surface, at a point only, the elements join
// them there though the equations hardly do. The residuals show only a small part of that error.
import { memo } from "../../kernels/memo.js";
import type { Facets } from "../fem/facets.js";

/** Beyond this, the estimate is far above any tolerance anyway. It also stands for a material that passes nothing. */
const LARGEST_CONTRAST = 1e4;

/** The cells at each vertex where the coefficient is not the same all round. */
function mixedPatches({ grid }: Facets, coefficient: Float64Array): Map<number, number[]> {
  const { cells, dimension: d, vertexCount } = grid;
  const [least, most] = [Infinity, 0].map((value) => new Float64Array(vertexCount).fill(value));
  cells.forEach((vertex, at) => {
    const own = coefficient[Math.floor(at / (d + 1))];
    least[vertex] = Math.min(least[vertex], own);
    most[vertex] = Math.max(most[vertex], own);
  });
  const patches = new Map<number, number[]>();
  cells.forEach((vertex, at) => {
    if (most[vertex] > 2 * least[vertex]) memo(patches, vertex, () => []).push(Math.floor(at / (d + 1)));
  });
  return patches;
}

/**
 * By cell, the factor on its squared indicator. Around a vertex, each cell should reach a fixed facet, or else the cell
 * of the largest coefficient, through none of a smaller one than its own. Where one does not, the factor is the root of
 * the contrast that it must cross: that law is fitted to checkerboards.
 */
export function pinchFactors(facets: Facets, coefficient: Float64Array, fixed: Iterable<number>): Float64Array {
  const { cells, dimension: d, cellCount } = facets.grid;
  const [factors, isFixed] = [new Float64Array(cellCount).fill(1), new Set(fixed)];
  for (const [vertex, patch] of mixedPatches(facets, coefficient)) {
    const sidesOf = (cell: number): number[] =>
      Array.from({ length: d + 1 }, (_, v) => cell * (d + 1) + v).filter((side) => cells[side] !== vertex);
    const anchors = patch.filter((cell) => sidesOf(cell).some((side) => isFixed.has(facets.facetOf[side])));
    if (anchors.length === 0) anchors.push(patch.reduce((a, b) => (coefficient[b] > coefficient[a] ? b : a)));

    // For each cell, the smallest coefficient on its best path.
    const widths = new Map<number, number>();
    const reach = (cell: number, through: number): void => {
      const width = Math.min(through, coefficient[cell]);
      if (width <= (widths.get(cell) ?? -1)) return;
      widths.set(cell, width);
      for (const side of sidesOf(cell)) if (facets.across[side] >= 0) reach(facets.cellOf(facets.across[side]), width);
    };
    for (const cell of anchors) reach(cell, Infinity);
    const contrast = Math.max(...patch.map((cell) => coefficient[cell] / (widths.get(cell) ?? 0) || 1));
    for (const cell of patch) factors[cell] = Math.max(factors[cell], Math.sqrt(Math.min(contrast, LARGEST_CONTRAST)));
  }
  return factors;
}
