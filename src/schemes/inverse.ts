import type { Backend, Host, LinearOperator } from "../../kernels/backend.js";
import { ConjugateGradient } from "../linalg/cg.js";
import { type DefiniteProblem, jacobi, multigrid } from "../linalg/preconditioner.js";
import { RecyclingSolver } from "../linalg/recycling.js";
import { RefiningSolver } from "../linalg/refinement.js";
import { F32_REACH, type Solver, type Tally } from "../linalg/solver.js";
import { vectorOf } from "../linalg/vectors.js";

/** The f64 backend on the host, and the one that does the solving. In plain f64 mode they are the same. */
export interface Backends {
  host: Host;
  device: Backend;
}

export interface InverseSetting {
  label: string;
  tally: Tally;
  problem: DefiniteProblem;
  diagonal: Float64Array;
  /** The factor on the problem's operator that `operatorOn` has applied. */
  scale: number;
  operatorOn(backend: Backend): LinearOperator;
  useMultigrid: boolean;
  recycle: boolean;
}

/** The ways to invert one operator. They share one preconditioner. */
export class Inverse {
  /** On the device, from zero: for right-hand sides that have nothing to do with the solution. */
  readonly plain: ConjugateGradient;
  /** The share of a solution that a solve on the device may get wrong. */
  reach = F32_REACH.relative;
  private readonly operator: LinearOperator;
  private onDevice?: Solver;
  private onHost?: Solver;

  private constructor(
    private readonly backends: Backends,
    private readonly setting: InverseSetting,
    readonly preconditioner: LinearOperator,
  ) {
    const { label, tally, useMultigrid } = setting;
    const limits = { label, tally, maximumIterations: useMultigrid ? 5_000 : 50_000 };
    this.operator = setting.operatorOn(backends.device);
    this.plain = new ConjugateGradient(backends.device, this.operator, preconditioner, limits);
  }

  static async create(backends: Backends, setting: InverseSetting): Promise<Inverse> {
    const { problem, diagonal, scale, useMultigrid } = setting;
    const placement = { host: backends.host, backend: backends.device, scale, label: setting.label };
    return new Inverse(backends, setting, await (useMultigrid ? multigrid : jacobi)(placement, problem, diagonal));
  }

  /** The solver for vectors on the device, or on the host, where it reaches any accuracy. */
  on(backend: Backend): Solver {
    const { backends, setting, operator, plain } = this;
    if (backend === backends.device) {
      return (this.onDevice ??= setting.recycle ? new RecyclingSolver(backend, operator, plain) : plain);
    }
    return (this.onHost ??= new RefiningSolver(
      { backend, operator: setting.operatorOn(backend) },
      { backend: backends.device, solver: this.on(backends.device) },
      setting.problem.free,
      setting.label,
      this.reach,
    ));
  }

  /**
   * Widens `reach` to the share of a typical solution's energy norm that rounding it to f32 adds. That is large
   * for slender bodies, which move far and strain little, and for sealed ones in which pressure evens out at once.
   * The response to a uniform load serves as the solution.
   */
  async measureReach(): Promise<void> {
    const { diagonal, scale, useMultigrid } = this.setting;
    const { device } = this.backends;
    const [load, response] = [
      vectorOf(device, diagonal, scale / Math.sqrt(diagonal.length)),
      device.vector(diagonal.length),
    ];
    // Jacobi alone sees nothing smooth. Solving also teaches CG by how much its residual then understates the error.
    if (useMultigrid) this.preconditioner.apply(load, response);
    else await this.plain.apply(load, response, { relative: 0.1, absolute: 0 });
    const x = await device.read(response);
    load.release();
    response.release();

    let [noise, energy] = [0, 0];
    for (let i = 0; i < x.length; i++) {
      noise += diagonal[i] * x[i] * x[i];
      energy += diagonal[i] * x[i];
    }
    const share = 2 ** -24 * Math.sqrt((noise * Math.sqrt(x.length)) / energy);
    // Above a tenth, refinement has to find out for itself whether it gains.
    if (share > this.reach) this.reach = Math.min(share, 0.1);
  }
}
