export { evolve, type EvolveOptions, type ParabolicResult, type ParabolicStep } from "./evolve.js";
export type { NonlinearConstraint, ParabolicProblem, ParabolicSolver } from "./problem.js";
export { calibrate, type Calibration, type CalibrationProblem } from "./random/calibrate.js";
export { ensemble, type EnsembleProblem, type EnsembleResult, type EnsembleStep } from "./random/ensemble.js";
export type { Noise } from "./random/noise.js";
export type { ParabolicScheme } from "./schemes/choose.js";
// Through the main entry, so that the bundler need not cut its chunks apart, which would make them weigh more.
export { DeviceError, InputError, SolverError } from "../index.js";
export { discretise, type Discretised } from "./mesh/discretise.js";
export type { MeshEquation } from "./mesh/equation.js";
export { evolveOnMesh, type MeshProblem, type MeshResult } from "./mesh/evolve-on-mesh.js";
export type { MeshStep } from "./mesh/steps.js";
