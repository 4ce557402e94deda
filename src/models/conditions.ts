import { strideOf } from "../../kernels/operators.js";
import type { Compile } from "../case/expression.js";
import type { Boundary } from "../case/types.js";
import { show } from "../case/wording.js";
import { InputError } from "../errors.js";
import type { FixedValues } from "../fem/fixed-values.js";
import { commonNormal } from "../fem/flatness.js";
import type { Grid } from "../fem/grid.js";
import type { Fixing, Tie } from "../fem/restraints.js";
import { type Site, sitesOf } from "../fem/site.js";
import type { SpaceTimeData } from "../fem/space.js";
import { requireComponents, requireGroup } from "./groups.js";
import type { Loads } from "./loads.js";

export interface Plate extends Tie {
  force: SpaceTimeData;
  place: string;
}

/** What a case's boundaries do to the operators and to the unknowns. */
export interface Conditions {
  /** Every site that has a condition. */
  sites: Site[];
  displacement: Fixing[];
  pressure: Fixing[];
  robin: { site: Site; conductance: number }[];
  plates: Plate[];
}

/** Sorted, so that the amounts which checkpoints store by name do not depend on the order of the conditions. */
export function boundaryNames({ sites }: Conditions): string[] {
  return [...new Set(sites.map(({ name }) => name))].sort();
}

const NEED_AN_OUTSIDE = ["normalLoad", "normalDisplacement", "rigidPlate"] as const;
const NEED_A_SURFACE = [...NEED_AN_OUTSIDE, "traction", "inflow", "robin"] as const;

function requireSuitable({ name, patch, vertices }: Site, boundary: Boundary, place: string): void {
  const [outward, spread] = [NEED_AN_OUTSIDE, NEED_A_SURFACE].map((keys) =>
    keys.find((key) => boundary[key] !== undefined),
  );
  if (outward && patch.hasInterior) {
    const instead = outward === "normalLoad" ? "traction" : "displacement";
    throw new InputError(
      `${place}.${outward}`,
      `the surface lies inside the body, so it has no outside; give a ${instead}`,
    );
  }
  if (vertices?.all.size === 0)
    throw new InputError(`${place}.on`, `no cell has a point of the node set ${show(name)}`);
  if (spread && vertices && vertices.loose.size > 0) {
    const cause = `needs a surface, but ${vertices.loose.size} of the ${vertices.all.size} points of ${show(name)} span none`;
    throw new InputError(`${place}.${spread}`, cause);
  }
}

function plateOn(grid: Grid, sites: readonly Site[], force: SpaceTimeData, place: string): Plate {
  const normal = commonNormal(
    grid,
    sites.map(({ patch }) => patch),
  );
  if (!normal) throw new InputError(place, "the surface under a plate must be flat, and face one way");
  return { normal, force, place };
}

/** Adds a case's surface loads to `loads`, and returns the rest of its boundary conditions. */
export function applyBoundaries(
  grid: Grid,
  boundaries: readonly Boundary[],
  loads: Loads,
  compile: Compile,
): Conditions {
  const conditions: Conditions = { sites: [], displacement: [], pressure: [], robin: [], plates: [] };
  boundaries.forEach((boundary, index) => {
    const { on, displacement, normalDisplacement, rigidPlate, traction, normalLoad, pressure, inflow, robin } =
      boundary;
    const place = `boundaries[${index}]`;
    const names = [on].flat();
    for (const name of names) requireGroup(grid.mesh, ["boundaries", "nodeSets"], name, `${place}.on`);
    const sites = sitesOf(grid, names);
    for (const site of sites) requireSuitable(site, boundary, place);
    conditions.sites.push(...sites);
    const data: Compile = (expression, key) => compile(expression, `${place}.${key}`);
    const fix = (field: "displacement" | "pressure", component: Fixing["component"], value: Fixing["value"]): unknown =>
      conditions[field].push(...sites.map((site) => ({ site, component, value })));

    if (displacement) requireComponents(displacement, grid.dimension, `${place}.displacement`);
    displacement?.forEach((value, c) => value === null || fix("displacement", c, data(value, `displacement[${c}]`)));
    if (normalDisplacement !== undefined) fix("displacement", "normal", data(normalDisplacement, "normalDisplacement"));
    if (rigidPlate) {
      conditions.plates.push(plateOn(grid, sites, data(rigidPlate.force, "rigidPlate.force"), `${place}.rigidPlate`));
      fix("displacement", "normal", conditions.plates.at(-1)!);
    }
    if (pressure !== undefined) fix("pressure", 0, data(pressure, "pressure"));

    for (const site of sites) {
      const { name, patch } = site;
      if (traction) loads.addForce(patch, traction, `${place}.traction`);
      if (normalLoad !== undefined) {
        loads.force.add(patch, data(normalLoad, "normalLoad"), (k, c) => -patch.normals[k * grid.dimension + c]);
      }
      if (inflow !== undefined) loads.inflowThrough(name).add(patch, data(inflow, "inflow"));
      if (robin && robin.conductance > 0) {
        conditions.robin.push({ site, conductance: robin.conductance });
        loads.inflowThrough(name).add(patch, data(robin.pressure, "robin.pressure"), () => robin.conductance);
      }
    }
  });
  return conditions;
}

/** Spreads each plate's force over the nodes that move with it. Any spread does the same work. */
export function addPlateForces(plates: readonly Plate[], fixed: FixedValues, loads: Loads): void {
  for (const plate of plates) {
    const { normal, force, place } = plate;
    const holds = fixed.tied.get(plate);
    if (!holds)
      throw new InputError(place, "later conditions fix the whole of this surface, so the plate moves nothing");
    const shape = new Float64Array(fixed.freedom.free.length);
    const share = normal.map((component) => -component / holds.size);
    for (const node of holds.keys()) shape.set(share, node * strideOf(normal.length));
    loads.newForce().addShape(shape, force);
  }
}
