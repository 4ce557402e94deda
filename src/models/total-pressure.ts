import { mass } from "../../kernels/forms/biot.js";
import { fromFirstComponent, mixedElasticity, toFirstComponent } from "../../kernels/forms/total-pressure.js";
import { type ElementOperator, strideOf } from "../../kernels/operators.js";
import { scalarIn } from "../fem/evaluate.js";
import { brokenSpace, type MixedSpace, mixedSpace } from "../fem/mixed-space.js";
import { pieceOfNodes } from "../fem/pieces.js";
import { formOperator, kernelOperator, type Space } from "../fem/space.js";
import { gather } from "../linalg/arrays.js";
import type { System, TotalPressure } from "../schemes/system.js";
import type { Flow } from "./flow.js";

/** The part of λ that goes into q. It is all of it from μ/10 on; below, 1/λ must stay moderate and A₀ definite. */
function lambdaInPressure({ lambda, mu }: Record<"lambda" | "mu", number>): number {
  return Math.max(lambda, Math.min(mu / 10, (lambda + (2 * mu) / 3) / 2));
}

/** The unknown q = Σ α p + β θ − λ div u, which a system's u holds beside the displacement. */
export class TotalPressureModel {
  /** It has the pressures' degree, and jumps between named materials. */
  readonly space: Space;
  /** The displacement's space, with room for q. */
  readonly displacement: Space;
  /** By cell: the λ in q, and the moduli that are left to A₀. */
  readonly lambda: Float64Array;
  readonly moduli: Record<"lambda" | "mu", Float64Array>;
  /** For each node of `space`: its entry of u, and the pressure that an entry of 1 stands for. */
  readonly entries: Uint32Array;
  readonly units: Float64Array;
  private readonly mixed: MixedSpace;
  private readonly pieceOf: Uint32Array;
  private readonly unitOfCell: Float64Array;

  constructor(
    displacement: Space,
    private readonly pressure: Space,
    private readonly flow: Flow,
  ) {
    const [{ materials }] = flow.fields;
    const names = [...new Set(materials.inUse.map(({ name }) => name))];
    const space = (this.space = brokenSpace(
      pressure,
      materials.field(({ name }) => names.indexOf(name)),
    ));
    this.mixed = mixedSpace(displacement, space);
    this.displacement = this.mixed.host;
    this.entries = this.mixed.host.guests.map((node) => node * strideOf(space.grid.dimension));
    this.lambda = materials.field(lambdaInPressure);
    this.moduli = { lambda: materials.field((m) => m.lambda - lambdaInPressure(m)), mu: materials.field((m) => m.mu) };
    this.pieceOf = pieceOfNodes(space);
    this.units = gather(this.unitsByPiece(), this.pieceOf);
    this.unitOfCell = this.lambda.map((_, cell) => this.units[space.cellNodes[cell * space.nodesPerCell]]);
  }

  /** [A₀, −Gᵀ; −G, −M] */
  get operator(): ElementOperator {
    return this.solidOperator(1, -1);
  }

  get forSystem(): TotalPressure {
    const { space, entries, pieceOf, unitOfCell } = this;
    const density = unitOfCell.map((unit, cell) => unit ** 2 * this.complianceIn(cell));
    return { entries, pieceOf, energy: this.solidOperator(0, 1), schur: formOperator(mass, space, space, { density }) };
  }

  /** D = −∫ (a/λ) q r, and its transpose. */
  get couplings(): Pick<System, "D" | "Dt"> {
    const { space, pressure, mixed, unitOfCell, lambda } = this;
    const { fields, stack, capacities } = this.flow;
    const d = space.grid.dimension;
    const masses = fields.map((_, j) => {
      const density = capacities.field(({ a }) => a[j]).map((a, cell) => (-a * unitOfCell[cell]) / lambda[cell]);
      return formOperator(mass, pressure, pressure, { density });
    });
    const [column, row] = [stack.column(masses), stack.row(masses)];
    return {
      D: { ...column, kernel: fromFirstComponent(column.kernel, d), input: mixed.guest },
      Dt: { ...row, kernel: toFirstComponent(row.kernel, d), output: mixed.guest },
    };
  }

  /** The total pressure of a solution, with all of λ: a cell's mean, or at a point of it. */
  valuesOf(u: Float64Array, values: readonly Float64Array[]): (cell: number, lambda?: readonly number[]) => number {
    const q = this.units.map((unit, node) => unit * u[this.entries[node]]);
    return (cell, at) => {
      const [own, rest] = [scalarIn(this.space, q, cell, at), this.moduli.lambda[cell]];
      return rest === 0 ? own : own - (rest * (this.flow.borneIn(cell, values, at) - own)) / this.lambda[cell];
    };
  }

  /** The displacement alone. */
  without(u: Float64Array): Float64Array {
    const rest = u.slice();
    for (const entry of this.entries) rest[entry] = 0;
    return rest;
  }

  private complianceIn(cell: number): number {
    return 1 / (2 * this.moduli.mu[cell]) + 1 / this.lambda[cell];
  }

  private solidOperator(coupling: number, sign: number): ElementOperator {
    const { displacement, mixed, unitOfCell, moduli, lambda } = this;
    const operator = kernelOperator(mixedElasticity(displacement.element), displacement, displacement, {
      ...moduli,
      coupling: unitOfCell.map((unit) => coupling * unit),
      density: unitOfCell.map((unit, cell) => (sign * unit ** 2) / lambda[cell]),
    });
    return { ...operator, input: mixed.both, output: mixed.both };
  }

  /** The powers of two that make the mean diagonal of the mass matrix of 1/2μ + 1/λ like that of A₀. */
  private unitsByPiece(): Float64Array {
    const { space, pieceOf, displacement, moduli } = this;
    const { dimension: d, cellCount, gradients, measures } = space.grid;
    const count = pieceOf.reduce((most, piece) => Math.max(most, piece + 1), 0);
    const [stiffness, compliance] = [new Float64Array(count), new Float64Array(count)];
    for (let cell = 0; cell < cellCount; cell++) {
      const piece = pieceOf[space.cellNodes[cell * space.nodesPerCell]];
      let slopes = 0;
      for (let k = cell * d * d; k < (cell + 1) * d * d; k++) slopes += gradients[k] ** 2;
      stiffness[piece] += measures[cell] * moduli.mu[cell] * slopes;
      compliance[piece] += measures[cell] * this.complianceIn(cell);
    }
    // The mean square of a basis function's slope is about this many times that of its value, times Σ |∇λ|².
    const steepness = displacement.element.degree ** 2;
    return stiffness.map((own, piece) => 2 ** Math.round(Math.log2((steepness * own) / compliance[piece]) / 2));
  }
}
