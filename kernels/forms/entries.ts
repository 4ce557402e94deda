import { Expr } from "../expr.js";
import type { ElementKernel } from "../operators.js";

// A form's matrix entries come from applying its kernel to unit vectors, symbolically: all the zeros fold away.

/** The kernel's output for each unit input, indexed [input node][input component][output node][output component]. */
function columns(kernel: ElementKernel, data: readonly Expr[]): Expr[][][][] {
  const { nodes, components } = kernel.input;
  const table = <T>(entry: (node: number, component: number) => T): T[][] =>
    Array.from({ length: nodes }, (_, node) => Array.from({ length: components }, (_, c) => entry(node, c)));
  return table((j, b) =>
    kernel.body(
      table((i, a) => Expr.of(i === j && a === b ? 1 : 0)),
      data,
    ),
  );
}

const NO_INPUT = { nodes: 0, components: 1 };

/** A kernel without input whose output is the element matrix's block for each pair (output node, input node). */
export function matrixKernel(kernel: ElementKernel): ElementKernel {
  const { input, output } = kernel;
  return {
    ...kernel,
    name: `${kernel.name}_matrix`,
    input: NO_INPUT,
    output: { nodes: output.nodes * input.nodes, components: output.components * input.components },
    body(_, data) {
      const matrix = columns(kernel, data);
      return Array.from({ length: output.nodes }, (_, i) => matrix.map((node) => node.flatMap((c) => c[i]))).flat();
    },
  };
}

/** A kernel without input whose output is the element matrix's diagonal. */
export function diagonalKernel(kernel: ElementKernel): ElementKernel {
  return {
    ...kernel,
    name: `${kernel.name}_diagonal`,
    input: NO_INPUT,
    body: (_, data) => columns(kernel, data).map((node, i) => node.map((column, c) => column[i][c])),
  };
}
