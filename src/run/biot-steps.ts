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
import type { Fluids, Step } from "./results.js";

export type Shown = Omit<Step<Fluids>, "checkpoint">;

/** Follows a run of a Biot model, and makes of its states what the caller sees. */
export class BiotSteps {
  /** The model's system, with what the results need of the schemes. */
  readonly system: System;
  private readonly probes: Probes;
  private readonly accounts: Accounts;
  private readonly watches: OvershootWatch[];

  constructor(
    private readonly model: BiotModel,
    problem: Case,
    private readonly notice: (message: string) => void,
  ) {
    const probes = (this.probes = new Probes(model, problem.probes));
    const accounts = (this.accounts = new Accounts(model));
    this.watches = problem.mass === "lumped" ? [] : model.flow.fields.map((_, j) => new OvershootWatch(model, j));
    this.system = {
      ...model.system,
      watchedShare: (solution) => probes.share(solution),
      rates: (at) => accounts.rates(at),
    };
  }

  watch({ history: [state], first }: Position, notes: Notes, isLast: boolean): Notes {
    const next = { ...notes };
    const warning = this.model.permeability?.watch(state, first);
    if (warning !== undefined && !notes.floor) {
      this.notice(warning);
      next.floor = 1;
    }
    this.watches.forEach((watch, j) => {
      const noteOf = (key: string): string => (j === 0 ? key : `${key} ${j}`);
      const before = Object.entries(NOTHING_SEEN).map(([key, nothing]) => [key, notes[noteOf(key)] ?? nothing]);
      const seen = watch.observe(state, first, Object.fromEntries(before) as typeof NOTHING_SEEN);
      const advice = isLast ? watch.advice(seen) : undefined;
      if (advice !== undefined) this.notice(advice);
      for (const [key, value] of Object.entries(seen)) next[noteOf(key)] = value;
    });
    return next;
  }

  present({ step: index, history: [state], first }: Position): Shown {
    const { model, probes, accounts } = this;
    const { time, u, p } = state;
    const shown = { u: model.start.isOrigin ? combination([1, -1], [u, first.u]) : u, p, whole: u };
    return {
      index,
      time,
      mesh: model.pressure.grid.mesh,
      ...probes.read(shown),
      fields: () => biotFields(model, u, p, shown.u),
      balance: () => accounts.balance(state, first),
    };
  }
}
