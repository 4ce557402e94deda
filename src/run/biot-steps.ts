import type { Case } from "../case/types.js";
import { combination } from "../linalg/arrays.js";
import { Accounts } from "../models/balance.js";
import { biotFields } from "../models/biot-fields.js";
import type { BiotModel } from "../models/biot.js";
import { NOTHING_SEEN, OvershootWatch } from "../models/overshoot.js";
import type { System } from "../schemes/system.js";
import type { Notes } from "./checkpoint/checkpoints.js";
import type { Position } from "./march.js";
import { Probes } from "./probes.js";
import type { Step } from "./results.js";

/** Follows a run of a Biot model, and makes of its states what the caller sees. */
export class BiotSteps {
  /** The model's system, with what the results need of the schemes. */
  readonly system: System;
  private readonly probes: Probes;
  private readonly accounts: Accounts;
  private readonly overshoot?: OvershootWatch;

  constructor(
    private readonly model: BiotModel,
    problem: Case,
    private readonly notice: (message: string) => void,
  ) {
    const probes = (this.probes = new Probes(model, problem.probes));
    const accounts = (this.accounts = new Accounts(model));
    if (problem.mass !== "lumped") this.overshoot = new OvershootWatch(model);
    this.system = {
      ...model.system,
      watchedShare: (solution) => probes.share(solution),
      rates: (t, p) => accounts.rates(t, p),
    };
  }

  watch({ history: [state], first }: Position, notes: Notes, isLast: boolean): Notes {
    const { overshoot } = this;
    if (!overshoot) return notes;
    const seen = overshoot.observe(state, first, { ...NOTHING_SEEN, ...notes });
    const advice = isLast ? overshoot.advice(seen) : undefined;
    if (advice !== undefined) this.notice(advice);
    return seen;
  }

  present({ step: index, history: [state], first }: Position): Omit<Step, "checkpoint"> {
    const { model, probes, accounts } = this;
    const { time, u, p } = state;
    const shown = { u: model.start.isOrigin ? combination([1, -1], [u, first.u]) : u, p };
    return {
      index,
      time,
      mesh: model.pressure.grid.mesh,
      probes: probes.read(shown),
      fields: () => biotFields(model, u, p, shown.u),
      balance: () => accounts.balance(state, first),
      sample: (point) => probes.sample(shown, point),
    };
  }
}
