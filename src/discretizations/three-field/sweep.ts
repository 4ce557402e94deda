import type { Backend, LinearOperator, Vector } from "../../../kernels/backend.js";
import { memo } from "../../../kernels/memo.js";
import { Scope } from "../../../kernels/scope.js";
import type { AnyOperator, Tally } from "../../linalg/solver.js";
import { diagonalOfSparse, transpose } from "../../linalg/sparse.js";
import { Stack } from "../../linalg/stack.js";
import { diagonalOperator, multiply, update, vectorOf } from "../../linalg/vectors.js";
import type { Backends } from "../../schemes/inverse.js";
import { type Elastic, flowInverse, unitOf } from "./blocks.js";
import type { Unknowns } from "./model.js";
import type { System } from "./system.js";

/** A system on one backend. */
interface Operators {
  /** All rows, so that a residual holds the reactions. */
  whole: LinearOperator;
  /** Zero on fixed rows. */
  confined: LinearOperator;
  /** Of the residual's norm. */
  weight: LinearOperator;
  blocks: Record<"push" | "drain" | "gather", LinearOperator>;
}

/** A system on the backends, with its three fields in one vector, and scaled to order one. */
export class ScaledSystem {
  readonly stack: Stack;
  readonly backends: Backends;
  /** What 1 stands for in each field. Loads are in their reciprocals. */
  readonly units: readonly number[];
  private readonly scope = new Scope();
  private readonly operators = new Map<Backend, Operators>();
  private made?: Promise<AnyOperator>;

  constructor(
    readonly system: System,
    private readonly elastic: Elastic,
    private readonly tally: Tally,
  ) {
    const { host, device } = elastic.backends;
    const own = this.scope.host(host);
    this.backends = { host: own, device: device.precision === "f64" ? own : this.scope.backend(device) };
    this.stack = new Stack(system.free.map(({ length }) => length));
    const { local, facets } = system.matrices;
    const pressure = system.free[1].includes(1)
      ? 1 / unitOf(diagonalOfSparse(local))
      : unitOf(diagonalOfSparse(facets));
    this.units = [elastic.unit, pressure, pressure];
  }

  release(): void {
    this.scope.release();
  }

  /** Writes the fields to a vector on the host, each times its unit to a power: −1 for unknowns, 1 for loads. */
  write(vector: Vector, fields: Unknowns, power: number): Vector {
    const { host } = this.backends;
    this.stack.parts(host, vector).forEach((part, k) => host.write(part, fields[k], this.units[k] ** power));
    return vector;
  }

  /** The reverse of `write` with the same power. */
  read(vector: Vector, power: number): Unknowns {
    const { host } = this.backends;
    const factors = this.units.map((unit) => unit ** -power);
    return this.stack.parts(host, vector).map((part, k) => host.view(part).map((x) => x * factors[k])) as Unknowns;
  }

  on(backend: Backend): Operators {
    return memo(this.operators, backend, () => this.operatorsOn(backend));
  }

  /**
   * One sweep on the device, from a residual to a correction: the flux with S in place of C, the pressure cell by cell,
   * and the displacement. It is a step of Uzawa's iteration or of fixed stress, and GMRES's preconditioner.
   */
  sweep(): Promise<AnyOperator> {
    return (this.made ??= this.makeSweep());
  }

  private async makeSweep(): Promise<AnyOperator> {
    const { backends, system, stack, elastic, tally } = this;
    const [{ device }, unit] = [backends, this.units[1]];
    const { push, drain, gather } = this.on(device).blocks;
    const local = device.operator(system.matrices.local, unit ** -2);
    const flow = await flowInverse(backends, system, { unit, method: elastic.method, tally });
    const solid = await elastic.inverse();
    const [force, inCells, onFacets] = system.free.map(({ length }) => device.vector(length));
    return {
      rows: stack.length,
      columns: stack.length,
      async apply(residual, correction) {
        const [ru, rp, rt] = stack.parts(device, residual);
        const [u, p, traces] = stack.parts(device, correction);
        local.apply(rp, inCells);
        gather.apply(inCells, onFacets);
        update(device, onFacets, 1, rt, -1);
        await flow.apply(onFacets, traces);

        drain.apply(traces, inCells);
        update(device, inCells, 1, rp, -1);
        local.apply(inCells, p);

        push.apply(p, force);
        update(device, force, 1, ru);
        await solid.apply(force, u);
      },
    };
  }

  private operatorsOn(backend: Backend): Operators {
    const { system, stack } = this;
    const [{ host }, { matrices }, [u, p]] = [this.backends, system, this.units];
    const [push, swelling] = [matrices.push, matrices.swelling].map((matrix) => backend.operator(matrix, u * p));
    const [cells, drain, gather, facets] = [
      matrices.cells,
      matrices.drain,
      transpose(matrices.drain),
      matrices.facets,
    ].map((matrix) => backend.operator(matrix, p * p));
    const stiffness = this.elastic.stiffnessOn(backend.precision);
    const terms = system.free.map(({ length }) => backend.vector(length));
    const whole = stack.operator(backend, (x, y) => {
      const add = (row: number, sign: number, block: LinearOperator, column: number): void => {
        block.apply(x[column], terms[row]);
        update(backend, y[row], sign, terms[row]);
      };
      [stiffness, cells, facets].forEach((block, k) => block.apply(x[k], y[k]));
      add(0, -1, push, 1);
      add(1, 1, swelling, 0);
      add(1, 1, drain, 2);
      add(2, 1, gather, 1);
    });
    const staging = host.vector(stack.length);
    const stacked = (fields: Unknowns, power: number): Vector =>
      vectorOf(backend, host.view(this.write(staging, fields, power)).slice());
    const [free, weights, product] = [
      stacked(system.free, 0),
      stacked(system.weights(), -2),
      backend.vector(stack.length),
    ];
    staging.release();
    const confined: LinearOperator = {
      ...whole,
      apply(x, y) {
        whole.apply(x, product);
        multiply(backend, y, free, product);
      },
    };
    return { whole, confined, weight: diagonalOperator(backend, weights), blocks: { push, drain, gather } };
  }
}
