import type { LinearOperator, Vector } from "../../../kernels/backend.js";
import { addScaled, combination } from "../../linalg/arrays.js";
import type { Field } from "../budget.js";
import type { HostField } from "../host-field.js";
import { requireFinite } from "../scheme.js";
import { weakestShare } from "../stack.js";
import { hostFieldsOf, type StageSetting, stageSetting } from "../stage.js";
import type { Solution } from "../system.js";
import type { Workspace } from "../workspace.js";
import type { Formula } from "./formula.js";
import { stageIteration, type StageSolver, type StageVectors } from "./iteration.js";

/**
 * A step is corrected a second time if its prediction was off by this share of a field's change. The solves were then
 * held to a size that may have been far too large, and there were many, whose errors add up.
 */
const SURPRISE = 0.03;

type Fields = Omit<Solution, "content">;

/** Solves for the stages of a Runge–Kutta step in mixed precision, as `Stage` does for a single system. */
export class Stages {
  private readonly fields: Record<Field, HostField>;
  private readonly diffusion: LinearOperator;
  private readonly energyWeights: Float64Array;
  private origin?: Solution;

  private constructor(
    readonly setting: StageSetting,
    private readonly formula: Formula,
    private readonly vectors: StageVectors,
    private readonly correct: StageSolver,
  ) {
    const { workspace, h } = setting;
    this.fields = hostFieldsOf(setting, workspace.host.backend);
    this.diffusion = workspace.host.flow({ B: h });
    this.energyWeights = workspace.flowMatrices.diagonal({ C: 1, L: 1 });
  }

  static async create(workspace: Workspace, formula: Formula): Promise<Stages> {
    const setting = stageSetting(workspace, formula.gamma * workspace.tau);
    const { backend, D, Dt } = workspace.working;
    const each = (length: number): Vector[] => formula.c.map(() => backend.vector(length));
    const vectors = { force: each(Dt.rows), rest: each(D.rows), u: each(Dt.rows) };
    return new Stages(setting, formula, vectors, await stageIteration(setting, formula, vectors));
  }

  /**
   * @param stages The predictions, with their fixed entries set. The result takes their arrays over.
   * @param origin Errors are judged against the change from it.
   */
  async solve(stages: Fields[], last: Solution, origin: Solution): Promise<Solution[]> {
    const { fields, formula, setting } = this;
    if (origin !== this.origin) for (const field of ["u", "p"] as const) fields[field].setOrigin(origin[field]);
    this.origin = origin;
    const sources = stages.map(({ time }) => combination([setting.h], [setting.workspace.system.g(time)]));

    /** hB p of each stage, and the content that the flow equation leaves there. */
    const balances = async (): Promise<Record<"flows" | "contents", Float64Array[]>> => {
      const flows: Float64Array[] = [];
      for (const { p } of stages) flows.push(await fields.p.imageUnder(this.diffusion, p));
      const inflows = flows.map((flow, j) => combination([1, -1], [sources[j], flow]));
      const weights = formula.a.map((row) => [1, ...row.map((entry) => entry / formula.gamma)]);
      return { flows, contents: weights.map((row) => combination(row, [last.content, ...inflows])) };
    };
    const improve = async (): Promise<void> => {
      const { flows, contents } = await balances();
      await this.improve(
        stages,
        contents.map((content, i) => combination([1, 1], [content, flows[i]])),
      );
    };
    await improve();
    const { found, sizes } = setting.budget;
    if (found.u > SURPRISE * sizes.u || found.p > SURPRISE * sizes.p) await improve();
    // Not D u + C p: fluid is conserved exactly, and what the solvers left undone does not add up over the steps.
    return (await balances()).contents.map((content, i) => ({ ...stages[i], content }));
  }

  /** Corrects the stages, whose D u + (C + hB) p would be r if they were right. */
  private async improve(stages: Fields[], r: Float64Array[]): Promise<void> {
    const { fields, vectors } = this;
    const { workspace, budget } = this.setting;
    const { units, system } = workspace;
    const [host, working] = [workspace.backends.host, workspace.working.backend];
    const residuals: Record<Field, Float64Array>[] = [];
    let scale = 0;
    for (const [i, { time, u, p }] of stages.entries()) {
      fields.u.predict(u, system.f(time));
      fields.p.predict(p, r[i]);
      scale = Math.hypot(scale, await fields.u.balance(fields.p), await fields.p.balance(fields.u));
      requireFinite(scale, time);
      residuals.push({ u: await host.read(fields.u.residual), p: await host.read(fields.p.residual) });
    }
    if (scale === 0) return;

    const end = stages.at(-1)!;
    budget.begin(
      { u: await fields.u.size(), p: await fields.p.size() },
      scale,
      system.watchedShare?.(end),
      weakestShare(system, this.energyWeights, end.p, this.origin!.p),
    );
    const dp = await this.correct(() =>
      residuals.forEach(({ u, p }, i) => {
        working.write(vectors.force[i], u, 1 / scale);
        working.write(vectors.rest[i], p, 1 / scale);
      }),
    );
    const du = await Promise.all(vectors.u.map((u, i) => working.read(u, residuals[i].u)));
    stages.forEach(({ u, p }, i) => {
      addScaled(u, scale * units.u, du[i]);
      addScaled(p, scale * units.p, dp[i]);
    });
  }
}
