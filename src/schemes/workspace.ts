import type { Backend, LinearOperator } from "../../kernels/backend.js";
import type { SparseMatrix } from "../../kernels/operators.js";
import type { SolverSettings } from "../case/types.js";
import { innerProduct } from "../linalg/arrays.js";
import { assemble, diagonalOf } from "../linalg/assembly.js";
import { ConjugateGradient } from "../linalg/cg.js";
import { type DefiniteProblem, jacobi, multigrid } from "../linalg/preconditioner.js";
import { RecyclingSolver } from "../linalg/recycling.js";
import { RefiningSolver } from "../linalg/refinement.js";
import type { Solver, Tally } from "../linalg/solver.js";
import { diagonalOfSparse, weightedTotal } from "../linalg/sparse.js";
import { type FlowWeights, Operators, type Units } from "./operators.js";
import type { System } from "./system.js";

export const DEFAULT_TOLERANCE = Number(globalThis.process?.env.TOL ?? 1e-5);
/** Below this tolerance, corrections move to the host, and each of their solves is refined in f64. */
const F32_TOLERANCE = 1e-6;
/** Where diffusion outweighs storage by this much, on average, Jacobi needs over thirty iterations. */
const MULTIGRID_RATIO = Number(globalThis.process?.env.MR ?? 10);

/** The f64 backend on the host, and the one that does the solving. In plain f64 mode they are the same. */
export interface Backends {
  host: Backend;
  device: Backend;
}

/** The ways to invert one operator. */
export interface Inverse {
  /** On the device. */
  preconditioner: LinearOperator;
  /** On the device, from zero: for right-hand sides that have nothing to do with the solution. */
  plain: Solver;
  /** On the host, to any accuracy. */
  exact: () => Solver;
  /** Where corrections run. */
  working: () => Solver;
}

function once<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= make());
}

/** The power of two that brings a diagonal's mean to about one, when applied to both sides. */
function unitFor(diagonal: Float64Array): number {
  const mean = diagonal.reduce((total, entry) => total + entry, 0) / diagonal.length;
  return mean > 0 ? 2 ** -Math.round(Math.log2(mean) / 2) : 1;
}

type FlowMatrices = Record<keyof FlowWeights, SparseMatrix[]>;

function flowMatrix(matrices: FlowMatrices, weights: FlowWeights): SparseMatrix {
  const parts = Object.entries(weights) as [keyof FlowWeights, number][];
  return weightedTotal(parts.flatMap(([part, weight]) => matrices[part].map((matrix) => [weight, matrix] as const)));
}

/** A system set up on the backends: its operators and their solvers, which all stages of a run share. */
export class Workspace {
  readonly tolerance: number;
  readonly host: Operators;
  readonly device: Operators;
  /** Where corrections run: on the device, unless the tolerance is beyond its precision. */
  readonly working: Operators;
  readonly tallies: Record<"elastic" | "flow", Tally> = {
    elastic: { solves: 0, iterations: 0 },
    flow: { solves: 0, iterations: 0 },
  };
  elastic!: Inverse;

  private constructor(
    readonly system: System,
    { host, device }: Backends,
    private readonly settings: SolverSettings,
    readonly units: Units,
    private readonly flowMatrices: FlowMatrices,
  ) {
    this.tolerance = settings.tolerance ?? DEFAULT_TOLERANCE;
    this.host = new Operators(host, system, units);
    this.device = device === host ? this.host : new Operators(device, system, units);
    this.working = this.tolerance < F32_TOLERANCE ? this.host : this.device;
  }

  static async create(system: System, backends: Backends, settings: SolverSettings, tau: number): Promise<Workspace> {
    const { host } = backends;
    const B: SparseMatrix[] = [];
    for (const term of system.B) B.push(await assemble(host, term));
    const matrices = { B, C: [await assemble(host, system.C)], L: [await assemble(host, system.L)] };
    const diagonal = await diagonalOf(host, system.A.operator);
    const flowDiagonal = diagonalOfSparse(flowMatrix(matrices, { C: 1, B: tau, L: 1 }));
    const units = { u: unitFor(diagonal), p: unitFor(flowDiagonal), time: tau };

    const workspace = new Workspace(system, backends, settings, units, matrices);
    const useMultigrid = settings.preconditioner !== "jacobi";
    workspace.elastic = await workspace.invert("elastic", system.A, diagonal, units.u ** 2, useMultigrid, (on) => on.A);
    return workspace;
  }

  /**
   * Inverts a weighted sum of C, B and L. Its CG runs on the assembled matrix, which for linear elements is
   * several times smaller than the cells' data.
   */
  flowInverse(weights: FlowWeights, free = this.system.freePressure): Promise<Inverse> {
    const { flowMatrices, settings, units } = this;
    const matrix = flowMatrix(flowMatrices, weights);
    const diagonal = diagonalOfSparse(matrix);
    const diffusion = diagonalOfSparse(flowMatrix(flowMatrices, { B: weights.B ?? 0 }));
    const ratios = diffusion.map((entry, i) => Math.min(entry / (diagonal[i] - entry) || 0, 1e3 * MULTIGRID_RATIO));
    const diffusive = innerProduct(ratios.map(Math.abs), free) > MULTIGRID_RATIO * free.length;
    const useMultigrid = settings.preconditioner === "multigrid" || (settings.preconditioner !== "jacobi" && diffusive);
    const scale = units.p ** 2;
    const operatorOn = (on: Operators): LinearOperator => on.backend.operator(matrix, scale);
    return this.invert("flow", { operator: matrix, free }, diagonal, scale, useMultigrid, operatorOn);
  }

  /** The time after which diffusion is of order one in this workspace's units. */
  get diffusionTime(): number {
    return (unitFor(diagonalOfSparse(flowMatrix(this.flowMatrices, { B: 1 }))) / this.units.p) ** 2;
  }

  private async invert(
    label: "elastic" | "flow",
    problem: DefiniteProblem,
    diagonal: Float64Array,
    scale: number,
    useMultigrid: boolean,
    operatorOn: (operators: Operators) => LinearOperator,
  ): Promise<Inverse> {
    const [host, backend] = [this.host.backend, this.device.backend];
    const preconditioner = await (useMultigrid ? multigrid : jacobi)({ host, backend, scale }, problem, diagonal);
    const operator = operatorOn(this.device);
    const maximumIterations = useMultigrid ? 5_000 : 50_000;
    const plain = new ConjugateGradient(backend, operator, preconditioner, {
      label,
      maximumIterations,
      tally: this.tallies[label],
    });
    const solver = once(() =>
      this.settings.recycle === false ? plain : new RecyclingSolver(backend, operator, plain),
    );
    const refined = (): Solver =>
      new RefiningSolver(
        { backend: host, operator: operatorOn(this.host) },
        { backend, solver: solver() },
        problem.free,
        label,
      );
    const exact = backend === host ? solver : once(refined);
    return { preconditioner, plain, exact, working: this.working === this.host ? exact : solver };
  }
}
