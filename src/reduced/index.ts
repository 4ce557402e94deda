export { pod, type PodBasis, type PodOptions, type Product } from "./pod.js";
export type { ReducedModel, ReducedResult, ReducedSettings, ReducedStep } from "./model.js";
export { reduce, type ReduceOptions } from "./train.js";
