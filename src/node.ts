// `porogpu/node`: what needs a file system.
export { loadCase } from "./io/case-file.js";
export { readMesh } from "./io/mesh-file.js";
export { ResultsFolder } from "./io/results-folder.js";
