// What a case gives of one field's equation, in the units of the stacked system, where all energies are alike.
import { isHeat } from "../case/fields.js";
import type { ResolvedMaterial } from "../case/material.js";
import { rangeOf } from "../index-arrays.js";
import type { FlowField } from "../models/flow-field.js";
import { cellsByRegion } from "../models/groups.js";
import type { Split } from "./balance-law.js";
import type { Term } from "./given-terms.js";
import type { Setting } from "./setting.js";

/** No direction counts as less permeable than this share of all together, so that a mobility has an inverse. */
const LEAST_MOBILITY = 1e-6;

export interface FlowTerms extends Split<Term[]> {
  /** The parts of conductance · outside value. */
  outside: Term[];
  /** By facet. */
  conductances: Map<number, number>;
}

/** Sources in the cells, and inflows through the facets. */
export function flowTerms({ problem, compile, facets, boundaries }: Setting, field: FlowField): FlowTerms {
  const { keys, unit, weight } = field;
  const { grid } = facets;
  const terms: FlowTerms = { cells: [], facets: [], outside: [], conductances: new Map() };
  const [source, key] = [keys.read(problem, "source") ?? {}, keys.keyOf("source")];
  if (typeof source === "object") {
    const names = Object.keys(source);
    cellsByRegion(grid, names, key).forEach((places, k) =>
      terms.cells.push({ places, density: compile(source[names[k]], `${key}.${names[k]}`), weight: () => weight }),
    );
  } else terms.cells.push({ places: rangeOf(0, grid.cellCount), density: compile(source, key), weight: () => weight });

  for (const { boundary, sides: places, place } of boundaries) {
    const [inflow, robin] = [keys.read(boundary, "inflow"), keys.read(boundary, "robin")];
    if (inflow !== undefined)
      terms.facets.push({ places, density: compile(inflow, `${place}.${keys.keyOf("inflow")}`), weight: () => weight });
    if (!robin?.conductance) continue;
    const outside = `${place}.${keys.keyOf("robin")}.${isHeat(keys) ? "temperature" : "pressure"}`;
    const density = field.compileValue(robin.pressure, outside);
    terms.outside.push({ places, density, weight: () => weight * robin.conductance });
    for (const facet of places.map((side) => facets.facetOf[side]))
      terms.conductances.set(facet, (terms.conductances.get(facet) ?? 0) + unit * weight * robin.conductance);
  }
  return terms;
}

/** The inverse of a material's mobility, as xx, yy, zz, xy, yz, xz; undefined if nothing flows in it. */
export function resistanceOf({ mobility }: ResolvedMaterial, dimension: number): number[] | undefined {
  const size = mobility[0] + mobility[1] + mobility[2];
  if (size === 0) return undefined;
  const [xx, yy, inDepth, xy, yz, xz] = mobility.map((entry, k) => entry / size + (k < 3 ? LEAST_MOBILITY : 0));
  const zz = dimension === 2 ? 1 : inDepth;
  const cofactors = [
    ...[yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy],
    ...[yz * xz - xy * zz, xy * xz - xx * yz, xy * yz - yy * xz],
  ];
  const determinant = xx * cofactors[0] + xy * cofactors[3] + xz * cofactors[5];
  return cofactors.map((entry) => entry / determinant / size);
}
