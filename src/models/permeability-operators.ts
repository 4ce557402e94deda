import { Expr, schedule } from "../../kernels/expr.js";
import { dilationKernel, lawKernel, seepageKernel } from "../../kernels/forms/dilation.js";
import type { ElementKernel, ElementOperator, NodeMap } from "../../kernels/operators.js";
import type { PermeabilityLaw } from "../case/permeability-law.js";
import { InputError } from "../errors.js";
import { kernelOperator, type Space } from "../fem/space.js";
import { hostProducts, type Times } from "../linalg/products.js";
import { type Findings, lawInspector } from "./permeability-findings.js";
import { compileLaw } from "./permeability-laws.js";

export interface VaryingPermeability {
  /** From u to the values that fix div u in each cell. */
  dilation: ElementOperator;
  /** From those to each cell's mean factor, which is finite and not negative. A scale multiplies the factor. */
  law: ElementOperator;
  /** Looks for faults of the laws at a displacement. */
  inspect: (u: Float64Array) => Findings;
}

/** WebAssembly allows 50,000 locals, and a guarded law takes fewer than three for each operation. */
const MOST_OPERATIONS = 15_000;

function checkSize(kernel: ElementKernel): void {
  const nodal = Array.from({ length: kernel.input.components }, (_, c) => Expr.input(`x${c}`));
  const data = [...kernel.geometry, ...kernel.coefficients].map((label) => Expr.input(label));
  if (schedule(kernel.body([nodal], data).flat()).length <= MOST_OPERATIONS) return;
  throw new InputError(
    "materials",
    "the formulas of permeabilityLaw are too long together; shorten them, or let them differ in their numbers alone",
  );
}

/** @param lawOfCell For each cell of the grid, an index into `laws`, or −1 for a factor of 1. */
export function varyingPermeability(
  displacement: Space,
  laws: readonly PermeabilityLaw[],
  lawOfCell: ArrayLike<number>,
): VaryingPermeability {
  const { element, grid } = displacement;
  const compiled = laws.map(compileLaw);
  const shapes = [...new Map(compiled.map((law) => [law.shape, law])).values()];
  const parameterCount = compiled.reduce((most, { parameters }) => Math.max(most, parameters.length), 0);
  const kernel = lawKernel(element, shapes, parameterCount);
  checkSize(kernel);

  const rows = compiled.map((law) => [1 + shapes.findIndex(({ shape }) => shape === law.shape), ...law.parameters]);
  const geometry = new Float64Array(grid.cellCount * kernel.geometry.length);
  const cellsOfLaw = compiled.map((): number[] => []);
  for (let cell = 0; cell < grid.cellCount; cell++) {
    if (lawOfCell[cell] < 0) continue;
    geometry.set(rows[lawOfCell[cell]], cell * kernel.geometry.length);
    cellsOfLaw[lawOfCell[cell]].push(cell);
  }

  const cellNodes = new Uint32Array(grid.cellCount).map((_, cell) => cell);
  const cells: NodeMap = { nodeCount: grid.cellCount, nodesPerCell: 1, cellNodes };
  const common = { kind: "element", output: cells, coefficients: [new Float64Array(grid.cellCount).fill(1)] } as const;
  const dilation = { ...common, kernel: dilationKernel(element), input: displacement, geometry: grid.gradients };
  const inspectors = compiled.map((law, k) => lawInspector(law, element, Uint32Array.from(cellsOfLaw[k])));
  let times: Times | undefined;
  return {
    dilation,
    law: { ...common, kernel, input: cells, geometry },
    inspect(u) {
      const nodal = (times ??= hostProducts())(dilation, u);
      return inspectors.reduce<Findings>((earlier, inspect) => ({ ...inspect(nodal), ...earlier }), {});
    },
  };
}

/**
 * ∫ flux · ∇q, as an operator without input.
 * @param flux For each axis, a value per cell.
 * @param output Where the space's nodes lie, if it is one of several stacked fields.
 */
export function seepageOperator(space: Space, flux: readonly Float64Array[], output: NodeMap = space): ElementOperator {
  const kernel = seepageKernel(space.element);
  const named = Object.fromEntries(kernel.coefficients.map((name, axis) => [name, flux[axis]]));
  const input = { nodeCount: 0, nodesPerCell: 0, cellNodes: new Uint32Array() };
  return { ...kernelOperator(kernel, space, space, named), input, output };
}
