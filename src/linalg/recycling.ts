import type { Backend, LinearOperator, Vector } from "../../kernels/backend.js";
import { EnergyBasis } from "./basis.js";
import { F32_REACH, type KrylovSolver, type Solver, type SolveReport } from "./solver.js";
import { assign, update } from "./vectors.js";

const CAPACITY = 36;
/** A full basis starts again from this many of the latest solutions. */
const KEPT = 8;

/**
 * Starts each solve from the projection on earlier solutions (Fischer 1998). The operator never changes and
 * successive right-hand sides are alike, so most solves need few iterations, and many need none.
 */
export class RecyclingSolver implements Solver {
  readonly rows: number;
  readonly columns: number;
  private readonly basis: EnergyBasis;
  private readonly latest: Vector[] = [];
  private readonly load?: LinearOperator;

  /**
   * @param energy The operator in whose energy `krylov` minimises the error: for CG, its own.
   * @param load Takes b to the right-hand side that belongs to `energy`, if that is not b itself.
   * @param projector On the free vectors, if there are slides or ties.
   */
  constructor(
    private readonly backend: Backend,
    energy: LinearOperator,
    private readonly krylov: KrylovSolver,
    { load, projector }: Partial<Record<"load" | "projector", LinearOperator>> = {},
  ) {
    this.rows = this.columns = energy.rows;
    this.load = load;
    this.basis = new EnergyBasis(backend, energy, projector);
  }

  async apply(b: Vector, x: Vector, accuracy = F32_REACH): Promise<SolveReport> {
    const { backend, basis, krylov, load } = this;
    if (basis.size === CAPACITY) this.restart();
    const missing = basis.candidate;
    let report: SolveReport;
    if (basis.size === 0) {
      report = await krylov.apply(b, missing, accuracy);
      assign(backend, x, 1, missing);
    } else {
      load?.apply(b, missing);
      basis.project(load ? missing : b, x);
      report = await krylov.complete(b, x, missing, accuracy);
      if (report.iterations > 0) update(backend, x, 1, missing);
    }
    if (report.iterations > 0) basis.accept(krylov.imageOfSolution?.bind(krylov));
    if (basis.size > CAPACITY - KEPT) this.remember(x);
    return report;
  }

  private remember(x: Vector): void {
    const { backend, latest } = this;
    const copy = latest.length < KEPT ? backend.vector(x.length) : latest.pop()!;
    assign(backend, copy, 1, x);
    latest.unshift(copy);
  }

  private restart(): void {
    this.basis.size = 0;
    for (const solution of this.latest) this.basis.include(solution);
  }
}
