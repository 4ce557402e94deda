export type { SpaceTimeIga } from "../../case/discretization.js";
export type { Nurbs } from "../../mesh/nurbs/nurbs.js";
export { solveSpaceTime, type SpaceTimeOptions, type SpaceTimeSolution, timeMatrices } from "./solution.js";
