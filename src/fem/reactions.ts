import { memo } from "../../kernels/memo.js";
import { strideOf } from "../../kernels/operators.js";
import { indicesWhere } from "../index-arrays.js";
import { axisOf, type Direction, dotOf, plus } from "./directions.js";
import { normalOf } from "./patch.js";
import type { Fixing } from "./restraints.js";
import { contactsOf, nodesAt } from "./site.js";
import type { Space } from "./space.js";

/** The field's flux through a surface of a cell, such as the stress times the normal. */
export type SurfaceFlux = (cell: number, normal: Direction) => Direction;

/** One facet's part in holding one node. */
interface Part {
  name: string;
  /** What it holds, how much of the remainder it takes, and where the flux through it is found. */
  direction: Direction;
  weight: number;
  facet?: { cell: number; normal: Direction; share: number };
}

/** A lone point weighs this much beside a facet, so that it takes little but what no surface holds. */
const POINT_WEIGHT = 1e-6;

/**
 * How a force would move a node on springs as stiff as the parts' weights. Their forces split it by area, and alike in
 * whichever directions the axes point. Gauss–Jordan elimination, which passes over the directions that nothing holds.
 */
function springMotion(parts: readonly Part[], force: Direction): Direction {
  const stiffness = (i: number, j: number): number =>
    parts.reduce((sum, { direction, weight }) => sum + weight * direction[i] * direction[j], 0);
  const rows = force.map((entry, i) => [...force.map((_, j) => stiffness(i, j)), entry]);
  const least = 1e-10 * rows.reduce((trace, row, i) => trace + row[i], 0);
  for (const [i, pivot] of rows.entries()) {
    for (const row of pivot[i] > least ? rows : []) {
      const factor = row === pivot ? 0 : row[i] / pivot[i];
      pivot.forEach((entry, j) => (row[j] -= factor * entry));
    }
  }
  return rows.map((row, i) => (row[i] > least ? row[force.length] / row[i] : 0));
}

/**
 * Adds the nodal reactions of fixed values up by the names of their sites. Where several meet in a node, each gets the
 * flux through its own facets, and they share what is left by area: a uniform flux is then split exactly.
 */
export class Reactions {
  private readonly alone = new Map<string, Uint32Array>();
  private readonly shared = new Map<number, Part[]>();

  constructor(
    space: Space,
    private readonly components: number,
    fixings: readonly Fixing[],
    actsOn: (node: number, fixing: Fixing) => boolean = () => true,
  ) {
    const nodes = fixings.map((fixing) => nodesAt(fixing.site, space).filter((node) => actsOn(node, fixing)));
    const names = [...new Set(fixings.map(({ site }) => site.name))];
    const [NONE, SEVERAL] = [-1, -2];
    const owner = new Int32Array(space.nodeCount).fill(NONE);
    fixings.forEach(({ site }, k) => {
      const name = names.indexOf(site.name);
      for (const node of nodes[k]) owner[node] = owner[node] === NONE || owner[node] === name ? name : SEVERAL;
    });
    const fixed = indicesWhere(space.nodeCount, (node) => owner[node] !== NONE);
    names.forEach((name, k) =>
      this.alone.set(
        name,
        fixed.filter((node) => owner[node] === k),
      ),
    );

    for (const fixing of owner.includes(SEVERAL) ? fixings : []) {
      const { site, component } = fixing;
      const { name, patch } = site;
      for (const [node, contacts] of contactsOf(
        site,
        space,
        (node) => owner[node] === SEVERAL && actsOn(node, fixing),
      )) {
        const parts = memo(this.shared, node, () => []);
        for (const { facet: k, share } of contacts) {
          const facet = k === undefined ? undefined : { cell: patch.cells[k], normal: normalOf(patch, k), share };
          const direction = component === "normal" ? facet!.normal : axisOf(components, component);
          parts.push({
            name,
            direction,
            facet,
            weight:
              k === undefined
                ? POINT_WEIGHT * space.grid.measures[0] ** (1 - 1 / space.grid.dimension)
                : patch.measures[k],
          });
        }
      }
    }
  }

  get names(): string[] {
    return [...this.alone.keys()];
  }

  /** It is linear in the two together, and either may be left out. */
  totals(nodal?: Float64Array, flux?: SurfaceFlux): Map<string, number[]> {
    const { components } = this;
    const stride = strideOf(components);
    const totals = new Map(this.names.map((name) => [name, new Array<number>(components).fill(0)]));
    for (const [name, total] of nodal ? totals : []) {
      for (const node of this.alone.get(name)!)
        for (let c = 0; c < components; c++) total[c] += nodal![node * stride + c];
    }
    for (const [node, parts] of this.shared) {
      let rest = Array.from({ length: components }, (_, c) => nodal?.[node * stride + c] ?? 0);
      const give = (amounts: readonly Direction[]): void =>
        amounts.forEach((amount, k) => {
          totals.set(parts[k].name, plus(totals.get(parts[k].name)!, 1, amount));
          rest = plus(rest, -1, amount);
        });
      const along = (direction: Direction, vector: Direction, share: number): Direction =>
        direction.map((entry) => entry * share * dotOf(direction, vector));

      if (flux)
        give(
          parts.map(({ direction, facet }) =>
            along(direction, facet ? flux(facet.cell, facet.normal) : rest, facet?.share ?? 0),
          ),
        );
      const motion = springMotion(parts, rest);
      give(parts.map(({ direction, weight }) => along(direction, motion, weight)));
    }
    return totals;
  }
}
