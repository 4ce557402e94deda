// The one place where these tests set the solvers up.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import type { Backend, LinearOperator } from "../../kernels/backend.js";
import { compileExpression } from "../../src/case/expression.js";
import { projector } from "../../src/linalg/constraints.js";
import { diagonalOf } from "../../src/linalg/assembly.js";
import { ConjugateGradient } from "../../src/linalg/cg.js";
import { type DefiniteProblem, jacobi, multigrid } from "../../src/linalg/preconditioner.js";
import { RecyclingSolver } from "../../src/linalg/recycling.js";
import { RefiningSolver } from "../../src/linalg/refinement.js";
import type { Accuracy, Solver } from "../../src/linalg/solver.js";
import { cellCount } from "../../src/mesh/mesh.js";
import { biotModel } from "../../src/models/biot.js";
import { openBackend, type Target, upload } from "../support/backends.js";
import { distortedBox, randomValues } from "../support/distorted-mesh.js";
import { integrands, referenceAssembly } from "../support/reference-assembly.js";
import { cellsOf, fieldOf } from "../support/reference-forms.js";

export interface Problem {
  definite: DefiniteProblem;
  /** 1 on free entries, 0 elsewhere. */
  free: Float64Array;
}

export interface Body extends Problem {
  /** The stiffness on the free entries, assembled independently. */
  stiffness(): Matrix;
}

/** A distorted elastic box, clamped on one side. */
export function clampedBox(divisions: number[], elements: "P2/P1" | "P1/P1"): Body {
  const mesh = distortedBox(divisions);
  const material = { lambda: 2, mu: 1, alpha: 1, storage: 1, permeability: 1, viscosity: 1 };
  const boundaries = [{ on: "xmin", displacement: divisions.map(() => 0) }];
  const time = { end: 1, steps: 1 };
  const model = biotModel(
    { mesh, elements, materials: { default: material }, boundaries, time },
    { mesh, compile: compileExpression },
  );
  const definite = model.system.A;
  const { free } = definite;
  const stiffness = (): Matrix => {
    const field = fieldOf(model.displacement, mesh.dimension);
    const [lambda, mu] = [material.lambda, material.mu].map((value) => new Float64Array(cellCount(mesh)).fill(value));
    const { values } = referenceAssembly(mesh, cellsOf(mesh), field, field, integrands.elasticity(lambda, mu)).dense();
    const kept = [...free.keys()].filter((i) => free[i] > 0);
    return new Matrix(kept.map((i) => kept.map((j) => values[j * free.length + i])));
  };
  return { definite, free, stiffness };
}

/** A matrix with `diagonal` on its diagonal and −1 beside it. It is indefinite if that is well below 2. */
export function tridiagonal(size: number, diagonal: number): Problem {
  const rows = Array.from({ length: size }, (_, i) => [i - 1, i, i + 1].filter((j) => j >= 0 && j < size));
  const rowStart = new Uint32Array(size + 1);
  rows.forEach((row, i) => (rowStart[i + 1] = rowStart[i] + row.length));
  const column = Uint32Array.from(rows.flat());
  const values = Float64Array.from(rows.flatMap((row, i) => row.map((j) => (i === j ? diagonal : -1))));
  const [block, free] = [{ height: 1, width: 1 }, new Float64Array(size).fill(1)];
  const operator = { kind: "sparse" as const, block, rowCount: size, columnCount: size, rowStart, column, values };
  return { definite: { operator, free }, free };
}

/** A load with a smooth part and a rough one. */
export function loadOn({ free }: Problem, seed: number): Float64Array {
  return randomValues(free.length, seed).map((value, i) => (free[i] * (0.3 + value)) / Math.sqrt(free.length));
}

/** Gives a solution's error in the energy norm, as a share of the dense solution, and that solution's own norm. */
export function denseJudge(body: Body): (b: Float64Array, x: Float64Array) => { error: number; norm: number } {
  const A = body.stiffness();
  const factor = new CholeskyDecomposition(Matrix.add(A, A.transpose()).div(2));
  const freePart = (values: Float64Array): Matrix =>
    Matrix.columnVector([...values].filter((_, i) => body.free[i] > 0));
  const energyNorm = (v: Matrix): number => Math.sqrt(v.dot(A.mmul(v)));
  return (b, x) => {
    const exact = factor.solve(freePart(b));
    const norm = energyNorm(exact);
    return { error: energyNorm(freePart(x).sub(exact)) / norm, norm };
  };
}

export type Method = "jacobi" | "multigrid";

export interface Solution {
  x: Float64Array;
  iterations: number;
  norm: number;
}
type Solve = (b: Float64Array, relative: number) => Promise<Solution>;

function onArrays(backend: Backend, solver: Solver): Solve {
  return async (b, relative) => {
    const accuracy: Accuracy = { relative, absolute: 0 };
    // A solver must overwrite whatever it finds.
    const [load, x] = [upload(backend, b), upload(backend, b)];
    const solution = { ...(await solver.apply(load, x, accuracy)), x: await backend.read(x) };
    for (const vector of [load, x]) vector.release();
    return solution;
  };
}

export interface Solvers extends Record<"cg" | "recycling" | "refining", Solve> {
  backend: Backend;
  operator: LinearOperator;
  preconditioner: LinearOperator;
}

export async function solversOf(
  { definite, free }: Problem,
  target: Target,
  method: Method,
  maximumIterations = 5000,
): Promise<Solvers> {
  const [host, backend] = [await openBackend("f64"), await openBackend(target)];
  const diagonal = await diagonalOf(host, definite.operator);
  const preconditioner = await { jacobi, multigrid }[method]({ host, backend, scale: 1 }, definite, diagonal);
  const operator = backend.operator(definite.operator);
  const cg = new ConjugateGradient(backend, operator, preconditioner, { label: "test", maximumIterations });
  const exact = { backend: host, operator: host.operator(definite.operator) };
  return {
    backend,
    operator,
    preconditioner,
    cg: onArrays(backend, cg),
    recycling: onArrays(backend, new RecyclingSolver(backend, operator, cg)),
    refining: onArrays(
      host,
      new RefiningSolver({ ...exact, projector: projector(host, { free }) }, { backend, solver: cg }, "test"),
    ),
  };
}
