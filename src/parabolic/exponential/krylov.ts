// Shift-and-invert Arnoldi, after van den Eshof and Hochbruck. Its length is bounded however fine the mesh.
import { SolverError } from "../../errors.js";
import { Arnoldi } from "../../linalg/arnoldi.js";
import { addScaled, combination, innerProduct, largestMagnitude } from "../../linalg/arrays.js";
import { merged, transpose } from "../../linalg/sparse.js";
import { addProduct, times } from "../matrices.js";
import type { Stage } from "../schemes/scheme.js";
import type { LinearSolver } from "../solve/system.js";
import { inverseOf } from "../solve/weights.js";
import { unsuitableMass } from "./mass.js";
import { type PhiFunctions, type PhiSum, phiSums, plusIdentity } from "./phi.js";

/** γ/τ. The best value falls slowly with the tolerance, and is near this for 1e-8 to 1e-12. */
const SHIFT = 0.06;
const LONGEST = 120;
/** Rounding blurs the small matrix's functions by about this much. */
const FINEST = 1e-13;
/** Later columns count for less, so their solves may be rougher, but never so rough that they hide the stiff modes. */
const ROUGHEST_SOLVE = 1e-5;

const distance = (x: Float64Array, y?: Float64Array): number =>
  Math.hypot(...x.map((value, i) => value - (y?.[i] ?? 0)));

/**
 * The coordinates of τ · sum · (I + γL) v₁ in the basis, from the columns of the Hessenberg matrix H, which stands
 * for (I + γL)⁻¹. Undefined where H has an eigenvalue at or just below 0, which L's nonsymmetry can cause for a while.
 */
function coordinates(columns: number[][], sums: readonly PhiSum[], tau: number): Float64Array[] | undefined {
  const size = columns.length;
  let inverse: Float64Array;
  try {
    // The rows of the transpose's inverse are the inverse's columns.
    inverse = Float64Array.from(inverseOf(columns.map((column) => columns.map((_, i) => column[i] ?? 0))).flat());
  } catch (error) {
    if (error instanceof SolverError) return undefined;
    throw error;
  }
  const generator = plusIdentity(size, combination([-1 / SHIFT], [inverse]), 1 / SHIFT);
  const found = phiSums(size, generator, combination([tau], [inverse.subarray(0, size)]), sums);
  return found.every((y) => Number.isFinite(largestMagnitude(y))) ? found : undefined;
}

/** The solves run on the run's backend. The basis is in f64 on the host, and orthonormal in M's inner product. */
export class KrylovPhi implements PhiFunctions {
  private readonly basis: Arnoldi;

  private constructor(
    private readonly stage: Stage,
    private readonly shifted: LinearSolver,
  ) {
    const [{ n, M }, { host }] = [stage.equation, stage.solvers.backends];
    this.basis = new Arnoldi(host, n, host.operator(merged([M, transpose(M)].map((half) => [0.5, half]))));
  }

  static async create(stage: Stage): Promise<KrylovPhi> {
    const { M, A, B } = stage.equation;
    const stages = { M, D: [[1]], W: [[SHIFT * stage.tau]] };
    return new KrylovPhi(stage, await stage.solvers.prepare({ K: A, B, stages, label: "φ-functions'" }));
  }

  async apply(load: Float64Array, sums: readonly PhiSum[], allowed: number): Promise<Float64Array[]> {
    const { equation, solvers } = this.stage;
    const results = sums.map(() => new Float64Array(equation.n));
    const size = largestMagnitude(load);
    if (size === 0) return results;
    // Scaled, so that its square neither overflows nor vanishes.
    const start = await this.startFor(combination([1 / size], [load]));
    const reach = this.stage.tau * size * largestMagnitude(start);
    if (reach === 0) return results;
    const [length] = await this.extend(0, start);
    const found = await this.iterate(sums, Math.max(solvers.tolerance, FINEST), allowed / reach);
    for (let j = 0; j < found[0].length; j++) {
      const column = await solvers.backends.host.read(this.basis.column(j));
      found.forEach((y, i) => addScaled(results[i], size * length * y[j], column));
    }
    return results;
  }

  /** (I + γL)⁻¹M⁻¹ load, which takes no solve with M. */
  private async startFor(load: Float64Array): Promise<Float64Array> {
    const { equation, solvers } = this.stage;
    for (;;) {
      const size = largestMagnitude(load);
      const { u, multiplier } = await this.shifted.solve(load, undefined, SHIFT * solvers.tolerance);
      // Where the multiplier takes up nearly all, u is lost in the solve's error, and that is not in the kernel.
      addProduct(load, -1, equation.Bt, multiplier);
      if (!(largestMagnitude(load) < 0.01 * size)) return u;
      if (largestMagnitude(load) <= 4 * Number.EPSILON) return u.fill(0);
    }
  }

  /** Grows the basis until the coordinates change by at most `relative` times their size, or by `absolute` · τ. */
  private async iterate(sums: readonly PhiSum[], relative: number, absolute: number): Promise<Float64Array[]> {
    const { equation, solvers, tau, pause } = this.stage;
    const columns: number[][] = [];
    let before: Float64Array[] | undefined;
    for (let size = 1, judged = 1, excess = Infinity; size <= LONGEST; size++) {
      await pause();
      const latest = await solvers.backends.host.read(this.basis.column(size - 1));
      // An error in H is one of 1/SHIFT times that in τL.
      const accuracy = Math.min(ROUGHEST_SOLVE, SHIFT * Math.max(relative, 0.1 / excess));
      const { u } = await this.shifted.solve(times(equation.M, latest), undefined, accuracy);
      columns.push(await this.extend(size, u));
      // What is left of a vector that the space already holds is rounding, and not even in the kernel.
      const isInvariant = columns[size - 1][size] <= SHIFT * relative || size >= equation.n - equation.m;
      if (size < judged && !isInvariant) continue;
      // A judgement costs size³, so long bases get fewer.
      judged = size + 1 + Math.floor(Math.min(size / 4, size ** 3 / equation.n));
      const found = coordinates(columns, sums, tau);
      if (found && isInvariant) return found;
      if (isInvariant) break;
      if (!found) continue;
      const change = Math.max(...found.map((y, i) => distance(y, before?.[i])));
      excess = change / (relative * Math.max(...found.map((y) => distance(y))) + absolute * tau);
      if (before && excess <= 1) return found;
      before = found;
    }
    throw new SolverError(
      `The φ-functions have not converged with ${columns.length} Krylov vectors: the solution oscillates, travels or ` +
        'grows too much within one step. Take shorter steps, or use the scheme "radau".',
    );
  }

  /** Makes of a vector the basis' column k, and returns its coordinates. */
  private async extend(k: number, vector: Float64Array): Promise<number[]> {
    const { host } = this.stage.solvers.backends;
    host.write(this.basis.column(k), vector);
    const found = await this.basis.orthonormalise(k);
    if (found[k] > 0) return found;
    // A vector of no length must be zero, or it would pass for convergence.
    const rest = await host.read(this.basis.column(k));
    if (innerProduct(rest, rest) > FINEST ** 2 * innerProduct(vector, vector)) throw unsuitableMass("it is indefinite");
    return found;
  }
}
