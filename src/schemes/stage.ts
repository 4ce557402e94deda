import type { LinearOperator, Vector } from "../../kernels/backend.js";
import { Scope } from "../../kernels/scope.js";
import { addScaled, combination, largestMagnitude } from "../linalg/arrays.js";
import { ErrorBudget, type Field } from "./budget.js";
import { HostField } from "./host-field.js";
import { requireFinite } from "./scheme.js";
import type { Solution } from "./system.js";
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
  /** Holds the pressure that a splitting starts from, less the prediction. */
  p: Vector;
}

/** What a stage tells the method that it is built with. */
export interface StageSetting {
  workspace: Workspace;
  h: number;
  freePressure: Float64Array;
  budget: ErrorBudget;
  /** Whether the next step makes good the fluid that this one leaves unbalanced. A method may switch it off. */
  conservesFluid: boolean;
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
  private readonly scope = new Scope();
  private readonly fields: Record<Field, HostField>;
  private readonly vectors: Record<"a" | "b" | "u" | "p", Vector>;
  /** Receives the correction of the displacement. */
  private readonly transfer: Float64Array;
  private readonly diffusion: LinearOperator;

  private constructor(
    readonly setting: StageSetting,
    private readonly correct: (correction: Correction) => Promise<void>,
  ) {
    const { workspace, h, freePressure } = setting;
    const { host, working, system, units } = workspace;
    const [onHost, onWorking] = [host, working].map(({ backend }) => this.scope.backend(backend));
    const flow = workspace.flow(host, { C: 1, B: h });
    const norm = workspace.flow(host, { C: 1, B: h, L: 1 });
    this.diffusion = host.flow({ B: h });
    this.fields = {
      u: new HostField(onHost, { operator: host.A, coupling: host.Dt, sign: 1 }, system.A, units.u),
      p: new HostField(onHost, { operator: flow, coupling: host.D, sign: -1, norm }, { free: freePressure }, units.p),
    };
    const [a, u, b, p] = [host.A, host.A, flow, flow].map(({ rows }) => onWorking.vector(rows));
    this.transfer = new Float64Array(u.length);
    this.vectors = { a, b, u, p };
  }

  static async create(
    workspace: Workspace,
    h: number,
    method: Method,
    freePressure = workspace.system.freePressure,
  ): Promise<Stage> {
    const budget = new ErrorBudget(workspace.settings.tolerance, workspace.system.bounds?.omega);
    if (workspace.isIllConditioned) budget.allowFor("illConditioned");
    if (workspace.system.A.ties?.length) budget.allowFor("ties");
    const setting = { workspace, h, freePressure, budget, conservesFluid: true };
    return new Stage(setting, await method(setting));
  }

  /** Errors are judged against the change from this state. */
  setOrigin({ u, p }: Solution): void {
    this.fields.u.setOrigin(u);
    this.fields.p.setOrigin(p);
  }

  async solve({ time, u, p, firstPressure = p, f, r }: StageInput): Promise<Solution> {
    const { fields, vectors } = this;
    const { workspace, budget } = this.setting;
    const { units } = workspace;
    const [host, working] = [workspace.backends.host, workspace.working.backend];
    fields.u.predict(u, f);
    fields.p.predict(p, r);
    const guess = combination([1, -1], [firstPressure, p]);
    const guessSize = largestMagnitude(guess) / units.p;
    // The correction is scaled to order one, however small it is.
    const scale = Math.hypot(await fields.u.balance(fields.p), await fields.p.balance(fields.u), guessSize);
    requireFinite(scale, time);

    if (scale > 0) {
      budget.begin(
        { u: await fields.u.size(), p: await fields.p.size() },
        scale,
        workspace.system.watchedShare?.({ u, p }),
      );
      working.write(vectors.a, host.view(fields.u.residual), 1 / scale);
      working.write(vectors.b, host.view(fields.p.residual), 1 / scale);
      working.write(vectors.p, guess, 1 / (scale * units.p));
      await this.correct(vectors);
      const [du, dp] = await Promise.all([working.read(vectors.u, this.transfer), working.read(vectors.p)]);
      addScaled(u, scale * units.u, du);
      addScaled(p, scale * units.p, dp);
    }

    // The content is what the flow equation leaves, not D u + C p: fluid is then conserved exactly,
    // and what the solvers left undone does not add up over the steps.
    const content = combination([1, -1], [r, await fields.p.imageUnder(this.diffusion, p)]);
    if (!this.setting.conservesFluid) {
      fields.u.predict(u, f);
      fields.p.predict(p, r);
      await fields.p.balance(fields.u);
      addScaled(content, -1 / units.p, host.view(fields.p.residual));
    }
    return { time, u, p, content };
  }

  /** Frees the large vectors of a stage that is done. */
  release(): void {
    this.scope.release();
  }
}
