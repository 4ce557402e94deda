export { pod, type PodBasis, type PodOptions, type Product } from "./pod.js";
