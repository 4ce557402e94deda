import { memo } from "../../kernels/memo.js";
import { axisOf, type Direction, dotOf, plus, unit } from "./directions.js";
import { normalOf } from "./patch.js";
import { contactsOf, nodesAt, type Site } from "./site.js";
import type { Space, SpaceTimeData } from "./space.js";

/** A condition on one component of a field. */
export interface Fixing {
  site: Site;
  /** An axis, or the surface's outward normal. */
  component: number | "normal";
  /** A given value, or one that is unknown and the same for all fixings with this `Tie`. */
  value: SpaceTimeData | Tie;
}

/** A flat surface that moves as one along its normal. */
export interface Tie {
  normal: Direction;
}

/** What a fixing asks of one node. */
interface Claim {
  fixing: Fixing;
  /** The outward normals of the facets there, added up by area. */
  facing: Direction;
}

/** At a node, `direction` · u is held. Moving by `motion` raises that by one, and leaves the node's other holds alone. */
export interface Hold {
  value: Fixing["value"];
  direction: Direction;
  motion: Direction;
}

/** Facets that meet at less than this are taken for a smooth surface, unless they are two flat boundaries. */
const SHARPEST_BEND = Math.cos((35 * Math.PI) / 180);
/** A direction within this of those already held says nothing new; on one smooth surface, within the second. */
const INDEPENDENT = { across: 1e-3, along: 0.5 };

export const isTie = (value: Fixing["value"]): value is Tie => "normal" in value;
const isRoller = ({ component, value }: Fixing): boolean => component === "normal" && !isTie(value);

function continues(a: Claim, b: Claim): boolean {
  const [first, second] = [a.fixing.site, b.fixing.site];
  if (first !== second && first.flatNormal() && second.flatNormal()) return false;
  return dotOf(a.facing, b.facing) > SHARPEST_BEND * Math.hypot(...a.facing) * Math.hypot(...b.facing);
}

/**
 * A roller on a smooth surface holds the mean normal alone, or the nodes between its facets could not slide. With
 * areas as weights, that is the direction in which a uniform pressure pushes the node.
 */
function addClaim(claims: Claim[], claim: Claim): void {
  const same = claims.find((other) =>
    isRoller(claim.fixing) ? isRoller(other.fixing) && continues(other, claim) : other.fixing === claim.fixing,
  );
  if (same) same.facing = plus(same.facing, 1, claim.facing);
  else claims.push(claim);
}

/** The part of a vector that a node's holds leave free. */
export function freePart(holds: readonly Hold[], vector: Direction): Direction {
  return holds.reduce((rest, { direction, motion }) => plus(rest, -dotOf(direction, vector), motion), vector);
}

/** Grants the claims in their order, as long as each holds a new direction. */
function grant(claims: readonly Claim[]): Hold[] {
  const holds: Hold[] = [];
  const granted: Claim[] = [];
  for (const claim of claims) {
    const { component, value } = claim.fixing;
    const normal = isTie(value) ? value.normal : unit(claim.facing);
    const direction = component === "normal" ? normal : axisOf(normal.length, component);
    const rest = freePart(holds, direction);
    const length = Math.hypot(...rest);
    if (length < (granted.some((other) => continues(other, claim)) ? INDEPENDENT.along : INDEPENDENT.across)) continue;
    const motion = rest.map((entry) => entry / length ** 2);
    for (const hold of holds) hold.motion = plus(hold.motion, -dotOf(hold.motion, direction), motion);
    holds.push({ value, direction, motion });
    granted.push(claim);
  }
  return holds;
}

/** The holds on each node that is fixed along a normal, by all fixings there. The later ones come first. */
export function holdsAlongNormals(space: Space, fixings: readonly Fixing[]): Map<number, Hold[]> {
  const along = fixings.filter(({ component }) => component === "normal");
  if (along.length === 0) return new Map();
  const nodes = new Set(along.flatMap(({ site }) => [...nodesAt(site, space)]));
  const nowhere = new Array<number>(space.grid.dimension).fill(0);
  const claims = new Map<number, Claim[]>();
  for (const fixing of fixings.toReversed()) {
    const { patch } = fixing.site;
    const flat = fixing.site.flatNormal();
    for (const [node, contacts] of contactsOf(fixing.site, space, (node) => nodes.has(node))) {
      for (const { facet } of contacts) {
        const facing =
          facet === undefined ? nowhere : plus(nowhere, patch.measures[facet], flat ?? normalOf(patch, facet));
        addClaim(
          memo(claims, node, () => []),
          { fixing, facing },
        );
      }
    }
  }
  return new Map(Array.from(claims, ([node, list]) => [node, grant(list)]));
}
