export { evolve, type EvolveOptions, type ParabolicResult, type ParabolicStep } from "./evolve.js";
export type { NonlinearConstraint, ParabolicProblem, ParabolicSolver } from "./problem.js";
export type { ParabolicScheme } from "./schemes/choose.js";
