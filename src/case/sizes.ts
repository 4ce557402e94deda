// Holds a case's counts to their limits.
import { type Limit, LIMITS, within } from "../limits.js";
import type { Case } from "./types.js";

export function checkSettingSizes({ time, scheme }: Pick<Case, "time" | "scheme">): void {
  const stages = time === "steady" ? [] : [time].flat();
  within(LIMITS.stages, stages.length, "time");
  const steps = stages.reduce((total, stage) => total + stage.steps, 0);
  within(LIMITS.steps, steps, Array.isArray(time) ? "time" : "time.steps");
  within(LIMITS.startSteps, scheme?.startSteps ?? 0, "scheme.startSteps");
  within(LIMITS.sweeps, scheme?.iterations ?? 0, "scheme.iterations");
}

export function checkSizes(problem: Case): void {
  const { boundaries = [], select } = problem;
  const selections = [select?.regions, select?.boundaries, select?.nodeSets];
  const lists: [place: string, Limit, entries?: object][] = [
    ["materials", LIMITS.materials, problem.materials],
    ["tables", LIMITS.tables, problem.tables],
    ["select", LIMITS.selections, selections.flatMap((named) => Object.keys(named ?? {}))],
    ["boundaries", LIMITS.conditions, boundaries.flatMap(({ on }) => on)],
    ["boundaries", LIMITS.plates, boundaries.filter(({ rigidPlate }) => rigidPlate)],
    ["pointSources", LIMITS.wells, problem.pointSources],
    ["probes", LIMITS.probes, problem.probes],
  ];
  for (const [place, limit, entries = []] of lists) within(limit, Object.keys(entries).length, place);
  checkSettingSizes(problem);
}
