import type { LinearOperator, Vector } from "../../kernels/backend.js";
import { SolverError } from "../errors.js";
import { addScaled, combination } from "../linalg/arrays.js";
import type { Accuracy, Solver, SolveReport } from "../linalg/solver.js";
import { HostField } from "./host-field.js";
import type { State } from "./system.js";
import type { Workspace } from "./workspace.js";

/**
 * The equations for the correction (u, p) to a predicted state, on the backend where corrections run:
 *
 *     A u − Dᵀp = a
 *     D u + (C + hB) p = b
 */
export interface Correction {
  a: Vector;
  b: Vector;
  u: Vector;
  /** Holds the first guess, which is 0 but for fixed entries that the prediction has already moved. */
  p: Vector;
  accuracy: Record<"u" | "p", Accuracy>;
  /** Solves for u or p, to the accuracy of the largest solution that this correction has met so far. */
  solve: (field: "u" | "p", solver: Solver, rightSide: Vector, x: Vector) => Promise<SolveReport>;
}

/** What a stage tells the method that it is built with. */
export interface StageSetting {
  workspace: Workspace;
  h: number;
  freePressure: Float64Array;
}

/** A way to solve for a correction, exactly or not. It is set up once for a stage. */
export type Method = (setting: StageSetting) => Promise<(correction: Correction) => Promise<void>>;

export interface StageInput {
  time: number;
  /** The prediction, with its fixed entries set. The result takes these arrays over. */
  u: Float64Array;
  p: Float64Array;
  /** Where a splitting starts, if not from p. */
  firstPressure?: Float64Array;
  /** The right-hand sides of A u − Dᵀp = f and D u + (C + hB) p = r. */
  f: Float64Array;
  r: Float64Array;
}

/**
 * Solves the implicit system of a time step in mixed precision. The host finds the residual of a prediction
 * in f64, the method finds the correction on the device, and the host adds it in f64.
 */
export class Stage {
  private readonly fields: Record<"u" | "p", HostField>;
  private readonly vectors: Record<"a" | "b" | "u" | "p", Vector>;
  private readonly diffusion: LinearOperator;

  private constructor(
    private readonly setting: StageSetting,
    private readonly correct: (correction: Correction) => Promise<void>,
  ) {
    const { workspace, h, freePressure } = setting;
    const { host, working, system, units } = workspace;
    const flow = host.flow({ C: 1, B: h });
    this.diffusion = host.flow({ B: h });
    this.fields = {
      u: new HostField(host.backend, { operator: host.A, coupling: host.Dt, sign: 1 }, system.A.free, units.u),
      p: new HostField(host.backend, { operator: flow, coupling: host.D, sign: -1 }, freePressure, units.p),
    };
    const [a, u, b, p] = [host.A, host.A, flow, flow].map(({ rows }) => working.backend.vector(rows));
    this.vectors = { a, b, u, p };
  }

  static async create(
    workspace: Workspace,
    h: number,
    method: Method,
    freePressure = workspace.system.freePressure,
  ): Promise<Stage> {
    const setting = { workspace, h, freePressure };
    return new Stage(setting, await method(setting));
  }

  async solve({ time, u, p, firstPressure = p, f, r }: StageInput): Promise<State> {
    const { fields, vectors } = this;
    const { units, tolerance, ...workspace } = this.setting.workspace;
    const [host, working] = [workspace.host.backend, workspace.working.backend];
    fields.u.predict(u, f);
    fields.p.predict(p, r);
    const guess = combination([1, -1], [firstPressure, p]);
    const guessSize = guess.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0) / units.p;
    // The correction is scaled to order one, however small it is.
    const scale = Math.hypot(await fields.u.balance(fields.p), await fields.p.balance(fields.u), guessSize);
    if (!Number.isFinite(scale))
      throw new SolverError(`The run diverged: at t = ${time} its numbers are no longer finite.`);
    const changes = { u: await fields.u.change(), p: await fields.p.change() };

    if (scale > 0) {
      working.write(vectors.a, await host.read(fields.u.residual), 1 / scale);
      working.write(vectors.b, await host.read(fields.p.residual), 1 / scale);
      working.write(vectors.p, guess, 1 / (scale * units.p));
      const demand = (change: number): Accuracy => ({ relative: tolerance, absolute: (tolerance * change) / scale });
      const accuracy = { u: demand(changes.u), p: demand(changes.p) };
      await this.correct({
        ...vectors,
        accuracy,
        async solve(field, solver, rightSide, x) {
          const report = await solver.apply(rightSide, x, accuracy[field]);
          accuracy[field].absolute = Math.max(accuracy[field].absolute, tolerance * report.norm);
          return report;
        },
      });
      const [du, dp] = await Promise.all([working.read(vectors.u), working.read(vectors.p)]);
      addScaled(u, scale * units.u, du);
      addScaled(p, scale * units.p, dp);
    }

    // The content is what the flow equation leaves, not D u + C p: fluid is then conserved exactly,
    // and what the solvers left undone does not add up over the steps.
    fields.p.predict(p, r);
    this.diffusion.apply(fields.p.x, fields.p.residual);
    const content = combination([1, -1 / units.p], [r, await host.read(fields.p.residual)]);
    return { time, u, p, content };
  }

  /** Frees the large vectors of a stage that is done. */
  release(): void {
    for (const resource of [...Object.values(this.fields), ...Object.values(this.vectors)]) resource.release();
  }
}
