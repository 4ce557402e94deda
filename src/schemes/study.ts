// MINRES on one coupled step, with the preconditioner's parts open to choice.
import type { Backend } from "../../kernels/backend.js";
import { noise } from "../linalg/arrays.js";
import { assemble, diagonalOf } from "../linalg/assembly.js";
import { ConjugateGradient } from "../linalg/cg.js";
import { conditionOfLanczos } from "../linalg/condition.js";
import { Minres } from "../linalg/minres.js";
import { type DefiniteProblem, multigrid, polynomialInverse } from "../linalg/preconditioner.js";
import type { AnyOperator } from "../linalg/solver.js";
import { diagonalOfSparse, transpose } from "../linalg/sparse.js";
import { Stack } from "../linalg/stack.js";
import { chain, update, vectorOf, weightedSum } from "../linalg/vectors.js";
import { TYPICAL_SHARE } from "./flow-matrices.js";
import { coupledOperator } from "./monolithic.js";
import { networkBlocks } from "./network-blocks.js";
import { networkCountOf } from "./stack.js";
import type { State } from "./system.js";
import { freeDisplacement, totalPressurePart } from "./total-pressure.js";
import type { Workspace } from "./workspace.js";

export interface StudySettings {
  /** `multigrid`, the default, is what runs use. `exact` solves each block, with the mass matrix of 1/2μ for a total pressure. */
  blocks?: "multigrid" | "exact";
  /** `congruence`, the default, takes the networks apart. `separate` has a block for each as it is. */
  networks?: "congruence" | "separate";
  /** `case`, the default, solves the first step. `random` starts from values between 0 and 1, with no load. */
  load?: "case" | "random";
  /** The share of the residual, in the preconditioner's norm, at which to stop. Default 1e-6. */
  reduction?: number;
}

export interface Study {
  iterations: number;
  /** The preconditioned matrix's largest eigenvalue over its least, in size. It is from below, and needs a small `reduction`. */
  conditionNumber: number;
}

const EXACTLY = { relative: 1e-9, absolute: 0 };
const LIMITS = { label: "studied", maximumIterations: 50_000 };

function exactly(backend: Backend, operator: AnyOperator, preconditioner: AnyOperator): AnyOperator {
  const cg = new ConjugateGradient(backend, operator, preconditioner, LIMITS);
  return { rows: cg.rows, columns: cg.columns, apply: (b, x) => cg.apply(b, x, EXACTLY) };
}

/** Rᵀ inner R */
function within(backend: Backend, [take, put]: readonly AnyOperator[], inner: AnyOperator): AnyOperator {
  const [b, x] = [backend.vector(inner.rows), backend.vector(inner.rows)];
  return {
    rows: put.rows,
    columns: put.rows,
    async apply(r, z) {
      await take.apply(r, b);
      await inner.apply(b, x);
      await put.apply(x, z);
    },
  };
}

async function exactSolid(workspace: Workspace): Promise<AnyOperator> {
  const { backends, system, units, setup, host: on, elastic } = workspace;
  const { host } = backends;
  const { totalPressure, A } = system;
  if (!totalPressure) return exactly(host, on.A, elastic.preconditioner);
  const energy = setup.energyOn(host);
  const placement = { host, backend: host, scale: units.u ** 2 };
  const problem = { ...A, operator: totalPressure.energy, free: freeDisplacement(totalPressure, A.free) };
  const solid = exactly(host, energy, await multigrid(placement, problem, await diagonalOf(host, problem.operator)));
  const [take, put] = totalPressurePart(host, totalPressure, energy.rows);
  const schur = await assemble(host, totalPressure.schur);
  const shear = weightedSum(host, [
    [1, host.operator(schur, placement.scale)],
    [-1, chain(host, [put, energy, take])],
  ]);
  const mass = within(host, [take, put], exactly(host, shear, await polynomialInverse(placement, schur)));
  const part = host.vector(energy.rows);
  return {
    ...solid,
    async apply(r, z) {
      await solid.apply(r, z);
      await mass.apply(r, part);
      update(host, z, 1, part);
    },
  };
}

async function flowBlock(workspace: Workspace, { blocks, networks }: StudySettings): Promise<AnyOperator> {
  const { backends, system, units, flowMatrices, tau } = workspace;
  const { host } = backends;
  const weights = { C: 1, B: tau, L: TYPICAL_SHARE };
  const invert = async ({ operator, free }: DefiniteProblem): Promise<AnyOperator> => {
    const [matrix, scale] = [await assemble(host, operator), units.p ** 2];
    const cycle = await multigrid(
      { host, backend: host, scale },
      { operator, free },
      diagonalOfSparse(matrix),
      networkCountOf(system) > 1,
    );
    return blocks === "exact" ? exactly(host, host.operator(matrix, scale), cycle) : cycle;
  };
  if (networkCountOf(system) < 2) return invert({ operator: flowMatrices.matrix(weights), free: system.freePressure });
  const { restriction, matrix, free } = networkBlocks(
    system,
    flowMatrices,
    weights,
    system.freePressure,
    networks === "separate",
  );
  const ends = [restriction, transpose(restriction)].map((end) => host.operator(end));
  return within(host, ends, await invert({ operator: matrix, free }));
}

/** The workspace must be in f64 throughout, and the solid without slides or ties. */
export async function study(workspace: Workspace, first: State, settings: StudySettings): Promise<Study> {
  const { backends, system, units, tau, host: on } = workspace;
  const { host } = backends;
  const frees = [system.A.free, system.freePressure];
  const stack = new Stack(frees.map(({ length }) => length));
  const operator = coupledOperator(workspace, on, stack, tau);
  const solid = settings.blocks === "exact" ? await exactSolid(workspace) : workspace.elastic.preconditioner;
  const blocks: AnyOperator[] = [solid, await flowBlock(workspace, settings)];
  const preconditioner: AnyOperator = {
    ...operator,
    async apply(r, z) {
      for (const [k, block] of blocks.entries()) await block.apply(stack.parts(host, r)[k], stack.parts(host, z)[k]);
    },
  };

  const isRandom = settings.load === "random";
  const random = noise(stack.length).map((value) => (1 + value) / 2);
  const [u, p] = frees.map((free, k) => free.map((isFree, i) => (isRandom ? isFree * random.at(k ? -1 - i : i)! : 0)));
  if (!isRandom) system.impose(tau, { u, p });
  const [x, b, load] = Array.from({ length: 3 }, () => vectorOf(host, new Float64Array(stack.length)));
  stack.parts(host, x).forEach((part, k) => host.write(part, [u, p][k], 1 / [units.u, units.p][k]));
  operator.apply(x, b);
  if (!isRandom) {
    const [force, content] = stack.parts(host, load);
    host.write(force, system.f(tau), units.u);
    host.write(
      content,
      system.g(tau).map((source, i) => first.content[i] + tau * source),
      -units.p,
    );
  }
  update(host, b, 1, load, -1);

  const columns: Record<"delta" | "gamma", number>[] = [];
  const minres = new Minres(host, operator, preconditioner, LIMITS, ({ delta, gamma }) =>
    columns.push({ delta, gamma }),
  );
  const { iterations } = await minres.apply(b, x, { relative: settings.reduction ?? 1e-6, absolute: 0 });
  return { iterations, conditionNumber: conditionOfLanczos(columns) };
}
