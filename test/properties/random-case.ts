import type { Boundary, Case, Material, Mesh } from "porogpu";
import { centroid, moved, pointOf } from "../simulate/cases.js";
import { Frame, type View } from "./frames.js";
import { RandomLoads, STAGE_ENDS } from "./random-loads.js";
import { randomBody, randomCellData, type Renumbered, renumbered } from "./random-mesh.js";
import type { Recipe } from "./recipes.js";

/** A case, and what it takes to read its answers in the recipe's own axes, units and numbering. */
export interface RandomCase extends Omit<Renumbered, "mesh"> {
  problem: Case & { mesh: Mesh };
  frame: Frame;
}

/** Only conditions that a rotation can carry along: none fixes a single axis. */
function solidBoundaries({ support, top }: Recipe, { dimension, units }: Frame, loads: RandomLoads): Boundary[] {
  const { length, stress } = units;
  const roller = (on: string | string[]): Boundary => ({ on, normalDisplacement: loads.scalar(0.1 * length) });
  const sides = dimension === 2 ? ["xmin"] : ["xmin", "zmin"];
  const supports: Record<Recipe["support"], Boundary[]> = {
    clamped: [{ on: "ymin", displacement: loads.vector(0.1 * length) }],
    rollers: [roller("ymin"), roller(sides)],
    confined: [roller(["ymin", ...sides, "xmax"])],
    embedded: [roller([...sides, "xmax"]), { on: "ymin", displacement: loads.vector(0.1 * length) }],
  };
  const tops: Record<Recipe["top"], Boundary> = {
    normalLoad: { on: ["ymax", "xmax"], normalLoad: loads.scalar(stress) },
    traction: { on: "ymax", traction: loads.vector(stress) },
    plate: { on: "ymax", rigidPlate: { force: loads.ofTime(stress * length ** (dimension - 1)) } },
  };
  return [...supports[support], tops[top]];
}

function fluidBoundaries({ drains, drainage }: Recipe, { units }: Frame, loads: RandomLoads): Boundary[] {
  const speed = (drainage * units.length) / units.time;
  const all: Record<Recipe["drains"][number], Boundary> = {
    pressure: { on: "ymax", pressure: loads.scalar(units.stress) },
    secondPressure: { on: "xmin", pressure: loads.scalar(units.stress) },
    robin: { on: "xmax", robin: { conductance: (3 * speed) / units.stress, pressure: loads.scalar(units.stress) } },
    inflow: { on: "ymin", inflow: loads.scalar(speed) },
  };
  return drains.map((drain) => all[drain]);
}

function initialState(
  { start, seed, stages }: Recipe,
  { units: { stress } }: Frame,
  loads: RandomLoads,
): Case["initial"] {
  if (start === "rest") return undefined;
  if (start === "pressure") return { pressure: loads.ofPlace(stress) };
  if (start !== "effectiveStress" && start !== "totalStress") return stages.length > 0 ? start : undefined;
  return {
    pressure: loads.ofPlace(stress),
    [start]: loads.stress(stress),
    equilibrium: stages.length > 0 && seed % 2 === 1,
  };
}

/** @param weights Of independent sets of loads, boundary values and initial data. */
export function randomCase(recipe: Recipe, view: View = {}, weights: readonly number[] = [1]): RandomCase {
  const body = randomBody(recipe);
  const frame = new Frame(body.dimension, view);
  const { length, time, stress } = frame.units;
  const cellCount = body.cells.length / (body.dimension + 1);
  const cellData = randomCellData(recipe, cellCount, frame);
  const { mesh, ...indices } = renumbered({ ...moved(body, (point) => frame.point(point)), cellData }, view.numbering);
  const arrays = Object.fromEntries(Object.keys(cellData).map((name) => [name, { cellData: name }]));
  const inside = (share: number): number[] => frame.point(centroid(body, Math.floor(share * cellCount)));
  const vertex = (share: number): number[] =>
    frame.point(pointOf(body, Math.round(share * (indices.pointAt.length - 1))));

  const loads = new RandomLoads(recipe, frame, weights);
  const rate = recipe.drainage / time;
  const volumeLoads: Record<Recipe["loads"][number], Partial<Case>> = {
    gravity: { gravity: loads.constantVector(length / time ** 2) },
    bodyForce: { bodyForce: loads.vector(stress / length) },
    source: { source: { part: loads.scalar(rate), default: loads.ofTime(rate) } },
    wells: {
      pointSources: [inside(0.4), vertex(0.5)].map((at) => ({
        at,
        rate: loads.ofTime(rate * length ** body.dimension),
      })),
    },
  };
  const stages = recipe.stages.map((steps, k, { length: count }) => ({ end: STAGE_ENDS[count][k] * time, steps }));
  const problem: RandomCase["problem"] = {
    mesh,
    elements: recipe.elements,
    mass: recipe.mass,
    materials: { default: { ...arrays, viscosity: stress * time } as Material },
    tables: loads.tables,
    boundaries: [...solidBoundaries(recipe, frame, loads), ...fluidBoundaries(recipe, frame, loads)],
    ...Object.assign({}, ...recipe.loads.map((load) => volumeLoads[load])),
    initial: initialState(recipe, frame, loads),
    time: stages.length > 0 ? stages : "steady",
    scheme: { ...recipe.scheme, order: recipe.order },
    solver: { preconditioner: recipe.preconditioner },
    probes: { low: inside(0.1), middle: inside(0.5), high: inside(0.9), corner: vertex(1) },
  };
  return { problem, frame, ...indices };
}
