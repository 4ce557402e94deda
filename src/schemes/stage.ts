import type { Backend, LinearOperator, Vector } from "../../kernels/backend.js";
import { Scope } from "../../kernels/scope.js";
import { addScaled, combination, largestMagnitude } from "../linalg/arrays.js";
import { assign, update } from "../linalg/vectors.js";
import { ErrorBudget, type Field } from "./budget.js";
import { HostField } from "./host-field.js";
import { requireFinite } from "./scheme.js";
import { weakestShare } from "./stack.js";
import type { Solution } from "./system.js";
import type { Workspace } from "./workspace.js";

/** No solve is held to less than this share of its solution. A weak field gains until there, since each entry is rounded by itself. */
const TIGHTEST = { f32: { u: 1e-8, p: 1e-13 }, f64: { u: 1e-15, p: 1e-15 } };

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
  /** Where the permeability varies: takes it at the prediction plus u, which changes B and b. */
  follow?: () => Promise<void>;
}

/** What a stage tells the method that it is built with. */
export interface StageSetting {
  workspace: Workspace;
  h: number;
  freePressure: Float64Array;
  budget: ErrorBudget;
  /** Whether the next step makes good the fluid that this one leaves unbalanced. A method may switch it off. */
  conservesFluid: boolean;
  /** Whether the method calls `follow`. If not, it is repeated with a frozen permeability until that settles. */
  followsPermeability: boolean;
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

export function stageSetting(
  workspace: Workspace,
  h: number,
  freePressure = workspace.system.freePressure,
): StageSetting {
  const tightest = TIGHTEST[workspace.working.backend.precision];
  const budget = new ErrorBudget(workspace.settings.tolerance, workspace.system.bounds?.omega, tightest);
  budget.allowForSurplus(workspace.surplus);
  if (workspace.isIllConditioned) budget.allowFor("illConditioned");
  if (workspace.system.A.ties?.length) budget.allowFor("ties");
  return { workspace, h, freePressure, budget, conservesFluid: true, followsPermeability: false };
}

/** The two equations of a step, with C + hB, on a view of the host. */
export function hostFieldsOf({ workspace, h, freePressure }: StageSetting, onHost: Backend): Record<Field, HostField> {
  const { host, system, units } = workspace;
  const flow = workspace.flow(host, { C: 1, B: h });
  const norm = workspace.flow(host, { C: 1, B: h, L: 1 });
  return {
    u: new HostField(
      onHost,
      { operator: host.A, coupling: host.Dt, sign: 1, norm: workspace.setup.solidSize },
      system.A,
      units.u,
    ),
    p: new HostField(onHost, { operator: flow, coupling: host.D, sign: -1, norm }, { free: freePressure }, units.p),
  };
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
  /** For `follow`: b and the pressure of the prediction. */
  private readonly predicted?: Record<"b" | "p", Vector>;
  private readonly energyWeights: Float64Array;
  private origin?: Solution;

  private constructor(
    readonly setting: StageSetting,
    private readonly correct: (correction: Correction) => Promise<void>,
  ) {
    const { workspace, h } = setting;
    const { host, working } = workspace;
    const [onHost, onWorking] = [host, working].map(({ backend }) => this.scope.backend(backend));
    this.diffusion = host.flow({ B: h });
    this.fields = hostFieldsOf(setting, onHost);
    const [a, u, b, p] = [host.A, host.A, host.D, host.D].map(({ rows }) => onWorking.vector(rows));
    this.transfer = new Float64Array(u.length);
    this.vectors = { a, b, u, p };
    if (workspace.conductor) this.predicted = { b: onWorking.vector(b.length), p: onWorking.vector(b.length) };
    this.energyWeights = workspace.flowMatrices.diagonal({ C: 1, L: 1 });
  }

  static async create(
    workspace: Workspace,
    h: number,
    method: Method,
    freePressure = workspace.system.freePressure,
  ): Promise<Stage> {
    const setting = stageSetting(workspace, h, freePressure);
    return new Stage(setting, await method(setting));
  }

  /** Errors are judged against the change from this state. */
  setOrigin(origin: Solution): void {
    if (origin === this.origin) return;
    this.origin = origin;
    this.fields.u.setOrigin(origin.u);
    this.fields.p.setOrigin(origin.p);
  }

  async solve(input: StageInput): Promise<Solution> {
    const { workspace, budget, h, followsPermeability, conservesFluid } = this.setting;
    const { time, u, p, f } = input;
    let { r } = input;
    if (!workspace.conductor || h === 0) await this.improve(input);
    else if (followsPermeability) {
      await workspace.permeateAt(u);
      await this.improve({ ...input, r: await this.withSeepage(input.r) });
      workspace.conductor.moveTo(u);
      r = await this.withSeepage(input.r);
    } else {
      const { picard } = await import("./on-demand.js");
      await picard(workspace, u, time, async () => {
        r = await this.withSeepage(input.r);
        return (await this.improve({ time, u, p, f, r })) ? budget.excess : 0;
      });
    }

    // The content is what the flow equation leaves, not D u + C p: fluid is then conserved exactly,
    // and what the solvers left undone does not add up over the steps.
    const { fields } = this;
    const content = combination([1, -1], [r, await fields.p.imageUnder(this.diffusion, p)]);
    if (!conservesFluid) {
      fields.u.predict(u, f);
      fields.p.predict(p, r);
      await fields.p.balance(fields.u);
      addScaled(content, -1 / workspace.units.p, workspace.backends.host.view(fields.p.residual));
    }
    return { time, u, p, content };
  }

  /** h (g − B p) of a state. */
  async inflowAt({ time, u, p }: Solution): Promise<Float64Array> {
    const { workspace, h } = this.setting;
    workspace.conductor?.moveTo(u);
    const inflow = combination([h, -1], [workspace.system.g(time), await this.fields.p.imageUnder(this.diffusion, p)]);
    return workspace.conductor ? this.withSeepage(inflow) : inflow;
  }

  /** A u − Dᵀp of a state, on the free entries. */
  async forceOf({ u, p }: Solution): Promise<Float64Array> {
    const { fields, setting } = this;
    const { backends, units } = setting.workspace;
    fields.u.predict(u, new Float64Array(u.length));
    fields.p.predict(p, p);
    await fields.u.balance(fields.p);
    return combination([-1 / units.u], [backends.host.view(fields.u.residual)]);
  }

  /** Frees the large vectors of a stage that is done. */
  release(): void {
    this.scope.release();
  }

  /** Adds the method's correction to u and p, and tells whether they needed one. */
  private async improve({ time, u, p, firstPressure = p, f, r }: StageInput): Promise<boolean> {
    const { fields, vectors } = this;
    const { workspace, budget } = this.setting;
    const { units, system } = workspace;
    const [host, working] = [workspace.backends.host, workspace.working.backend];
    // The norm holds B.
    if (workspace.conductor && this.origin) fields.p.setOrigin(this.origin.p);
    fields.u.predict(u, f);
    fields.p.predict(p, r);
    const guess = combination([1, -1], [firstPressure, p]);
    const guessSize = largestMagnitude(guess) / units.p;
    // The correction is scaled to order one, however small it is.
    const scale = Math.hypot(await fields.u.balance(fields.p), await fields.p.balance(fields.u), guessSize);
    requireFinite(scale, time);
    if (scale === 0) return false;

    budget.begin(
      { u: await fields.u.size(), p: await fields.p.size() },
      scale,
      system.watchedShare?.({ u, p }),
      weakestShare(system, this.energyWeights, p, this.origin?.p),
    );
    working.write(vectors.a, host.view(fields.u.residual), 1 / scale);
    working.write(vectors.b, host.view(fields.p.residual), 1 / scale);
    working.write(vectors.p, guess, 1 / (scale * units.p));
    await this.correct({ ...vectors, follow: this.follower(p, scale) });
    const [du, dp] = await Promise.all([working.read(vectors.u, this.transfer), working.read(vectors.p)]);
    addScaled(u, scale * units.u, du);
    addScaled(p, scale * units.p, dp);
    return true;
  }

  /** r with the seepage that belongs to the latest permeability. */
  private async withSeepage(r: Float64Array): Promise<Float64Array> {
    const { workspace, h } = this.setting;
    const seepage = await workspace.conductor!.extraSource?.();
    return seepage ? combination([1, h], [r, seepage]) : r;
  }

  /** b loses what a change in the permeability adds to the prediction's flow. */
  private follower(pressure: Float64Array, scale: number): Correction["follow"] {
    const { predicted, vectors, setting } = this;
    if (!predicted || !setting.followsPermeability) return undefined;
    const { conductor, working, units } = setting.workspace;
    const { backend } = working;
    backend.write(predicted.p, pressure, 1 / (scale * units.p));
    assign(backend, predicted.b, 1, vectors.b);
    return async () => {
      await conductor!.shift(backend, vectors.u, scale, predicted.p, vectors.b);
      update(backend, vectors.b, 1, predicted.b, -setting.h / units.time);
    };
  }
}
