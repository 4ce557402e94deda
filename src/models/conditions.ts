import { compileExpression } from "../case/expression.js";
import type { Case, Expression } from "../case/types.js";
import { InputError } from "../errors.js";
import type { Fixing } from "../fem/fixed-values.js";
import type { Grid } from "../fem/grid.js";
import type { Load } from "../fem/load.js";
import { cellPatch, facetPatch, type Patch } from "../fem/patch.js";
import { cellsByRegion, requireComponents, requireGroup } from "./groups.js";

/** What a case's boundaries do to the operators and to the unknowns. */
export interface Conditions {
  displacement: Fixing[];
  pressure: Fixing[];
  robin: { patch: Patch; conductance: number }[];
}

function addVectorLoad(f: Load, grid: Grid, patch: Patch, components: readonly Expression[], place: string): void {
  requireComponents(components, grid.dimension, place);
  components.forEach((expression, axis) =>
    f.add(patch, compileExpression(expression, `${place}[${axis}]`), (_, c) => (c === axis ? 1 : 0)),
  );
}

/** Adds a case's body force to f and its sources to g. Where regions overlap, their sources add up. */
export function addVolumeLoads(grid: Grid, { bodyForce, source }: Case, f: Load, g: Load): void {
  const everywhere = (): Patch => cellPatch(grid, cellsByRegion(grid, ["default"], "")[0]);
  if (bodyForce) addVectorLoad(f, grid, everywhere(), bodyForce, "bodyForce");
  if (typeof source === "object") {
    const names = Object.keys(source);
    cellsByRegion(grid, names, "source").forEach((cells, k) =>
      g.add(cellPatch(grid, cells), compileExpression(source[names[k]], `source.${names[k]}`)),
    );
  } else if (source !== undefined) {
    g.add(everywhere(), compileExpression(source, "source"));
  }
}

/** Adds a case's surface loads to f and g, and returns the rest of its boundary conditions. */
export function applyBoundaries(grid: Grid, { boundaries = [] }: Case, f: Load, g: Load): Conditions {
  const conditions: Conditions = { displacement: [], pressure: [], robin: [] };
  boundaries.forEach(({ on, displacement, traction, normalLoad, pressure, inflow, robin }, index) => {
    const place = (key: string): string => `boundaries[${index}].${key}`;
    const names = [on].flat();
    for (const name of names) requireGroup(grid.mesh, "boundaries", name, place("on"));
    const patch = facetPatch(grid, names);
    const fixing = (expression: Expression, component: number, key: string): Fixing => ({
      patch,
      component,
      value: compileExpression(expression, place(key)),
    });

    if (displacement) requireComponents(displacement, grid.dimension, place("displacement"));
    displacement?.forEach((expression, c) => {
      if (expression !== null) conditions.displacement.push(fixing(expression, c, `displacement[${c}]`));
    });
    if (traction) addVectorLoad(f, grid, patch, traction, place("traction"));
    if (normalLoad !== undefined) {
      if (patch.hasInterior) {
        throw new InputError(
          place("normalLoad"),
          "the surface lies inside the body, so it has no outside; give a traction",
        );
      }
      f.add(
        patch,
        compileExpression(normalLoad, place("normalLoad")),
        (k, c) => -patch.normals[k * grid.dimension + c],
      );
    }

    if (pressure !== undefined) conditions.pressure.push(fixing(pressure, 0, "pressure"));
    if (inflow !== undefined) g.add(patch, compileExpression(inflow, place("inflow")));
    if (robin && robin.conductance > 0) {
      conditions.robin.push({ patch, conductance: robin.conductance });
      g.add(patch, compileExpression(robin.pressure, place("robin.pressure")), () => robin.conductance);
    }
  });
  return conditions;
}
