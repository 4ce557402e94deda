import type { Vector } from "./backend.js";
import { cellCountOf, type ElementKernel, type OperatorData } from "./operators.js";

export const CELL_FACTOR = "cell_factor";

/** The kernel times one more coefficient, its last, which a backend takes from a vector. */
export function withFactor(kernel: ElementKernel): ElementKernel {
  return {
    ...kernel,
    name: `${kernel.name}_factored`,
    coefficients: [...kernel.coefficients, CELL_FACTOR],
    entries: undefined,
    body: (input, data) =>
      kernel.body(input, data.slice(0, -1)).map((node) => node.map((value) => value.times(data.at(-1)!))),
  };
}

export function checkFactors(data: OperatorData, factors: Vector | undefined): void {
  if (factors && (data.kind === "sparse" || factors.length !== cellCountOf(data.output))) {
    throw new RangeError("Factors need an element operator, with one cell for each of them.");
  }
}
