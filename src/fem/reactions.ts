import { memo } from "../../kernels/memo.js";
import { strideOf } from "../../kernels/operators.js";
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
    const fixed = new Uint32Array(space.nodeCount).map((_, node) => node).filter((node) => owner[node] !== NONE);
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
          // A lone point takes only what no surface holds.
          parts.push({ name, direction, facet, weight: k === undefined ? 1e-200 : patch.measures[k] });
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
      const rivals = (overlap: (other: Direction) => number): number =>
        parts.reduce((sum, { direction, weight }) => sum + weight * overlap(direction), 0);

      if (flux)
        give(
          parts.map(({ direction, facet }) =>
            along(direction, facet ? flux(facet.cell, facet.normal) : rest, facet?.share ?? 0),
          ),
        );
      const shares = parts.map(({ direction, weight }) => weight / rivals((other) => dotOf(direction, other) ** 2));
      // One round is enough, unless some directions are neither parallel nor perpendicular.
      for (let round = 0, least = 1e-9 * Math.hypot(...rest); round < 200 && Math.hypot(...rest) > least; round++) {
        give(parts.map(({ direction }, k) => along(direction, rest, shares[k])));
      }
      give(parts.map(({ weight }) => rest.map((entry) => (entry * weight) / rivals(() => 1))));
    }
    return totals;
  }
}
