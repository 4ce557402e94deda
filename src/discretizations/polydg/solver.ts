import type { Backend, LinearOperator } from "../../../kernels/backend.js";
import type { SparseMatrix } from "../../../kernels/operators.js";
import { Scope } from "../../../kernels/scope.js";
import { Minres } from "../../linalg/minres.js";
import { RecyclingSolver } from "../../linalg/recycling.js";
import { RefiningSolver } from "../../linalg/refinement.js";
import { transpose } from "../../linalg/sparse.js";
import { Stack } from "../../linalg/stack.js";
import { assign, chain, update, weightedSum } from "../../linalg/vectors.js";
import type { Backends } from "../../schemes/inverse.js";
import type { Marching } from "../discrete.js";
import { startToleranceOf } from "../start-tolerance.js";
import { sumOver } from "./assemble.js";
import { blockOf, type Blocks } from "./blocks.js";
import { delta } from "./forms.js";
import type { Model } from "./model.js";
import { Scaling } from "./scaled.js";

const TOLERANCE = 1e-6;
/** The share of its solution that one pass on the device may get wrong. */
const REACH = { f32: 1e-4, f64: 1e-12 };
/** Below this α² / (stiffness · storage), the storage alone is close enough to the Schur complement. */
const WEAK_COUPLING = 4;

/**
 * The symmetric system (inertia · Mu + Ku) x − Bᵀ y = f, −B x − (storage · Mp + flow · Kp) y = g.
 * With `only`, one field's diagonal block, with a positive sign.
 */
export interface Equations extends Partial<Record<"inertia" | "storage" | "flow", number>> {
  only?: "solid" | "fluid";
  isStart?: boolean;
}

export interface LinearSolver {
  solve(...loads: Float64Array[]): Promise<Float64Array[]>;
  release(): void;
}

interface Field {
  scaling: Scaling;
  matrix: SparseMatrix;
  preconditioner: LinearOperator;
}

function rigidMotions({ basis, solid: { layout } }: Model): Float64Array[] {
  const { d, volumes, centres } = basis;
  const constant = (K: number, i: number): number => (i === 0 ? Math.sqrt(volumes[K]) : 0);
  const offsets = centres.map((centre, K) =>
    centre.map((_, a) =>
      basis.integrate(K, d + 1, (visit) => {
        for (const cell of basis.cellsOf(K))
          basis.overCell(cell, 2, (x, y, z, w) => visit(x, y, z, w * ([x, y, z][a] - centres[0][a])));
      }),
    ),
  );
  return centres[0].flatMap((_, a) => [
    layout.vector((K, i, c) => delta(a, c) * constant(K, i)),
    ...Array.from({ length: a }, (_, b) =>
      layout.vector((K, i, c) => (i > d ? 0 : delta(a, c) * offsets[K][b][i] - delta(b, c) * offsets[K][a][i])),
    ),
  ]);
}

/** Transforms the matrix in place. */
async function fieldOf(model: Model, backends: Backends, blocks: Blocks): Promise<Field> {
  const { basis, posed, solid, fluid } = model;
  const isSolid = blocks.rows === solid.layout;
  const scaling = new Scaling(blocks, isSolid ? "elastic" : "flow");
  const matrix = scaling.transform(blocks);
  const modes = isSolid
    ? rigidMotions(model)
    : fluid.alpha.map((_, j) => fluid.layout.vector((K, i, c) => delta(i, 0) * delta(j, c) * basis.volumes[K] ** 0.5));
  const kind = posed.problem.solver?.preconditioner;
  return { scaling, matrix, preconditioner: await scaling.preconditioner(backends, basis, matrix, { modes, kind }) };
}

/**
 * The pressures of a coupled system. A wave of number k meets the Schur complement C + α² / (λ + 2μ + inertia · ρ / k²).
 * Within a factor 2, its inverse is the sum of those for a solid without mass and one without stiffness, as Cahouet and
 * Chabard have it for Stokes flow.
 */
async function pressureField(model: Model, backends: Backends, C: Blocks, inertia: number): Promise<Field> {
  const { solid, fluid, laplacian } = model;
  const { alpha, storage } = fluid;
  const compliance = (K: number, j: number, k: number): number =>
    (alpha[j][K] * alpha[k][K]) / (solid.lambda[K] + 2 * solid.mu[K]);
  const { scaling, preconditioner } = await fieldOf(model, backends, C.scaled(1).addMass(compliance));
  const isStrong = (K: number): boolean =>
    sumOver(alpha.length, (j) => compliance(K, j, j) && compliance(K, j, j) / storage[j][K]) > WEAK_COUPLING;
  if (inertia === 0 || !solid.mu.some((_, K) => isStrong(K)))
    return { scaling, preconditioner, matrix: scaling.transform(C) };

  const { matrix } = laplacian!;
  const light = C.scaled(1);
  for (let K = 0; K < matrix.rowCount; K++)
    for (const L of matrix.column.subarray(matrix.rowStart[K], matrix.rowStart[K + 1]))
      light.add(K, L, blockOf(matrix, K, L), (j, k) => (alpha[j][K] * alpha[k][L]) / inertia, true);
  const [{ device }, other] = [backends, await fieldOf(model, backends, light)];
  const there = other.scaling.from(scaling);
  const second = chain(device, [device.operator(there), other.preconditioner, device.operator(transpose(there))]);
  const sum = weightedSum(device, [
    [1, preconditioner],
    [1, second],
  ]);
  return { scaling, preconditioner: sum, matrix: scaling.transform(C) };
}

function saddle(backend: Backend, stack: Stack, matrices: readonly SparseMatrix[]): LinearOperator {
  const [A, C, B, Bt] = matrices.map((matrix) => backend.operator(matrix));
  const [force, volume] = [backend.vector(A.rows), backend.vector(C.rows)];
  return stack.operator(backend, ([u, p], [f, g]) => {
    A.apply(u, f);
    Bt.apply(p, force);
    update(backend, f, -1, force);
    C.apply(p, g);
    B.apply(u, volume);
    update(backend, g, -1, volume, -1);
  });
}

/** MINRES on the device with a preconditioner for each field, refined against f64 residuals on the host. */
export async function solverFor(model: Model, marching: Marching, equations: Equations): Promise<LinearSolver> {
  const { only, isStart, inertia = 0, storage = 0, flow = 0 } = equations;
  const { tolerance = TOLERANCE, recycle = true } = model.posed.problem.solver ?? {};
  const relative = isStart ? startToleranceOf(tolerance) : tolerance;
  const scope = new Scope();
  const host = scope.host(marching.host);
  const device = marching.device === marching.host ? host : scope.backend(marching.device);
  const backends = { host, device };

  const fields: Field[] = [];
  if (only !== "fluid") {
    const A = model.Ku.scaled(1).addMass((K, c, e) => inertia * model.solid.density[K] * delta(c, e));
    fields.push(await fieldOf(model, backends, A));
  }
  if (only !== "solid") {
    const C = model.Kp.scaled(flow).addMass((K, j, k) => storage * model.fluid.storage[j][K] * delta(j, k));
    fields.push(await (only ? fieldOf(model, backends, C) : pressureField(model, backends, C, inertia)));
  }
  const [scalings, preconditioners] = [fields.map(({ scaling }) => scaling), fields.map((f) => f.preconditioner)];
  const stack = new Stack(scalings.map(({ layout }) => layout.length));
  // Emptied, so that the closures below do not keep the matrices alive.
  const matrices = fields.splice(0).map(({ matrix }) => matrix);
  if (!only) matrices.push(scalings[1].transform(model.B.scaled(1), scalings[0]));
  if (!only) matrices.push(transpose(matrices[2]));
  const operatorOn = (backend: Backend): LinearOperator => {
    if (!only) return saddle(backend, stack, matrices);
    const block = backend.operator(matrices[0]);
    return stack.operator(backend, ([x], [y]) => block.apply(x, y));
  };
  const exact = operatorOn(host);
  const rough = device === host ? exact : operatorOn(device);
  matrices.length = 0;

  const label = only === "solid" ? "elastic" : only ? "flow" : "coupled";
  const limits = { label, maximumIterations: 20_000, tally: marching.tallies[only === "fluid" ? "flow" : "elastic"] };
  const preconditioner = stack.operator(device, (x, y) => preconditioners.forEach((part, k) => part.apply(x[k], y[k])));
  const minres = new Minres(device, rough, preconditioner, limits);
  const { energy, load } = minres.leastSquares;
  const solver = new RefiningSolver(
    { backend: host, operator: exact, projector: { ...exact, apply: (x, y) => assign(host, y, 1, x) } },
    {
      backend: device,
      solver: recycle && flow > 0 && !only ? new RecyclingSolver(device, energy, minres, { load }) : minres,
    },
    label,
    REACH[device.precision],
  );
  const [b, x] = [host.vector(stack.length), host.vector(stack.length)];
  return {
    release: () => scope.release(),
    async solve(...loads) {
      stack.parts(host, b).forEach((part, k) => host.write(part, scalings[k].load(loads[k])));
      await solver.apply(b, x, { relative, absolute: 0 });
      return stack.parts(host, x).map((part, k) => scalings[k].solution(host.view(part)));
    },
  };
}
