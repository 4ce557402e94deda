// What a plain run of `auto` never needs. It is one module, since each that is loaded on demand cuts the rest into more
// chunks, which compress less well.
export { crankNicolson, partitioned } from "./crank-nicolson.js";
export { fixedStress } from "./fixed-stress.js";
export { fullyDecoupled } from "./fully-decoupled.js";
export { iterative } from "./iterative.js";
export { monolithic } from "./monolithic.js";
export { radau } from "./radau/radau.js";
export { networkBlocks } from "./network-blocks.js";
export { conductorOf } from "./permeability/choose.js";
export { picard } from "./permeability/picard.js";
export { Minres } from "../linalg/minres.js";
