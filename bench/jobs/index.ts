// The measurements. One bundle of them runs in Node and in a page; arguments and results are plain data.
export { solveEquation } from "./equation.js";
export { compareRun } from "./histories.js";
export { couplingBound } from "./model.js";
export { prepareOperators, timeOperators } from "./operators.js";
export { describeBackend, solveCase } from "./solution.js";
export { prepareSolves, timeSolve } from "./solvers.js";
