import type { LinearOperator, Vector } from "../../kernels/backend.js";
import { SolverError } from "../errors.js";
import { addScaled, combination, largestMagnitude } from "../linalg/arrays.js";
import type { Solver, SolveReport } from "../linalg/solver.js";
import { accuracyFor, focusFor, type StepAccuracy } from "./accuracy.js";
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
  accuracy: StepAccuracy;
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
  /** Carries displacements between the backends. */
  private readonly transfer: Float64Array;
  private readonly diffusion: LinearOperator;

  private constructor(
    private readonly setting: StageSetting,
    private readonly correct: (correction: Correction) => Promise<void>,
  ) {
    const { workspace, h, freePressure } = setting;
    const { host, working, system, units } = workspace;
    const flow = workspace.flow(host, { C: 1, B: h });
    const norm = workspace.flow(host, { C: 1, B: h, L: 1 });
    this.diffusion = host.flow({ B: h });
    this.fields = {
      u: new HostField(host.backend, { operator: host.A, coupling: host.Dt, sign: 1 }, system.A.free, units.u),
      p: new HostField(host.backend, { operator: flow, coupling: host.D, sign: -1, norm }, freePressure, units.p),
    };
    const [a, u, b, p] = [host.A, host.A, flow, flow].map(({ rows }) => working.backend.vector(rows));
    this.transfer = new Float64Array(u.length);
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

  /** Errors are judged against the change from this state. */
  setOrigin({ u, p }: State): void {
    this.fields.u.setOrigin(u);
    this.fields.p.setOrigin(p);
  }

  async solve({ time, u, p, firstPressure = p, f, r }: StageInput): Promise<State> {
    const { fields, vectors } = this;
    const { workspace } = this.setting;
    const { units } = workspace;
    const [host, working] = [workspace.host.backend, workspace.working.backend];
    fields.u.predict(u, f);
    fields.p.predict(p, r);
    const guess = combination([1, -1], [firstPressure, p]);
    const guessSize = largestMagnitude(guess) / units.p;
    // The correction is scaled to order one, however small it is.
    const scale = Math.hypot(await fields.u.balance(fields.p), await fields.p.balance(fields.u), guessSize);
    if (!Number.isFinite(scale))
      throw new SolverError(`The run diverged: at t = ${time} its numbers are no longer finite.`);
    const focus = focusFor(workspace.system.watchedShare?.({ u, p }) ?? 1);
    const sizes = { u: focus * (await fields.u.size()), p: focus * (await fields.p.size()) };

    if (scale > 0) {
      working.write(vectors.a, await host.read(fields.u.residual, this.transfer), 1 / scale);
      working.write(vectors.b, await host.read(fields.p.residual), 1 / scale);
      working.write(vectors.p, guess, 1 / (scale * units.p));
      const accuracy = accuracyFor(workspace.settings.tolerance, workspace.system.bounds?.omega, sizes, scale);
      await this.correct({
        ...vectors,
        accuracy,
        async solve(field, solver, rightSide, x) {
          const report = await solver.apply(rightSide, x, accuracy[field]);
          accuracy[field].absolute = Math.max(accuracy[field].absolute, accuracy[field].relative * report.norm);
          return report;
        },
      });
      const [du, dp] = await Promise.all([working.read(vectors.u, this.transfer), working.read(vectors.p)]);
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
