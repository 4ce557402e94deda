import { memo } from "../../../kernels/memo.js";
import type { Settings } from "../../case/check.js";
import { spansOf, timeOfStep } from "../../case/stages.js";
import { type Digest, digestOf, isSame } from "../../linalg/digest.js";
import { gather } from "../../linalg/arrays.js";
import type { Storage, System } from "../../schemes/system.js";
import { refuse } from "./container.js";
import type { Header } from "./header.js";

/**
 * Tells one case from another by the equations that it makes, not by its text. So functions and files count by their
 * values, and what has no bearing on the steps so far may change: probes, the solver, and what comes later.
 */
export class Identity {
  private readonly loads = new Map<number, Digest[]>();
  readonly parts: Header["parts"];

  constructor(
    private readonly system: System,
    private readonly settings: Settings,
    private readonly storage: Storage,
  ) {
    const given = Object.entries(settings.scheme ?? {}).filter(([, value]) => value !== undefined);
    const scheme = Object.entries({ name: "auto", order: 2, ...Object.fromEntries(given) }).sort();
    this.parts = { ...storage.parts, scheme: JSON.stringify(scheme) };
  }

  /** The loads at the start, at each step that is a power of two, and at this one. */
  loadsUpTo(step: number): Header["loads"] {
    const spans = spansOf(this.settings.time);
    const steps = [0];
    for (let k = 1; k < step; k *= 2) steps.push(k);
    if (step > 0) steps.push(step);
    return steps.map((k) => timeOfStep(spans, k)).map((time) => ({ time, digests: this.loadsAt(time) }));
  }

  require({ parts, loads, step, stages }: Header): void {
    const differs = (part: string): never =>
      refuse(`the checkpoint is of another case, which differs in its ${part}. Restore that, or run from the start`);
    for (const [part, digest] of Object.entries(parts)) if (!isSame(digest, this.parts[part])) differs(part);

    const [spans, saved] = [spansOf(this.settings.time), spansOf(stages)];
    const hasSameSteps = saved.every(({ tau, steps, stepsBefore }, k) => {
      const span = spans.at(k);
      const done = Math.min(steps, step - stepsBefore);
      return span?.stepsBefore === stepsBefore && span.steps >= done && Math.abs(span.tau - tau) <= 1e-12 * tau;
    });
    const isPastItsStages = step > saved.reduce((count, { steps }) => count + steps, 0);
    if (!hasSameSteps || isPastItsStages || (spans.length === 0) !== (saved.length === 0)) differs("time steps");

    for (const { time, digests } of loads) {
      if (!this.loadsAt(time).every((digest, k) => isSame(digest, digests[k])))
        differs(`loads or fixed values at t = ${time}`);
    }
  }

  private loadsAt(time: number): Digest[] {
    const { system, storage } = this;
    return memo(this.loads, time, () => {
      const [u, p] = [system.A.free, system.freePressure].map(({ length }) => new Float64Array(length));
      system.impose(time, { u, p });
      const lists = [
        gather(system.f(time), storage.u),
        gather(system.g(time), storage.p),
        gather(u, storage.u),
        gather(p, storage.p),
      ];
      return lists.map((list) => digestOf(list));
    });
  }
}
