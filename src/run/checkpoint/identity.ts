import type { Settings } from "../../case/check.js";
import { spansOf, timeOfStep } from "../../case/stages.js";
import { gather } from "../../linalg/arrays.js";
import { type Digest, digestOf, isSame } from "../../linalg/digest.js";
import type { Storage, System } from "../../schemes/system.js";
import { refuse } from "./container.js";
import type { Header } from "./header.js";

const LOADS = ["forces so far", "sources and inflows so far", "fixed displacements so far", "fixed pressures so far"];

/**
 * Tells one case from another by the equations that it makes, not by its text. So functions and files count by their
 * values, and what has no bearing on the steps so far may change: probes, the solver, and what comes later.
 */
export class Identity {
  /** For each step, the digests of each of `LOADS`. */
  private readonly loads: [sum: number, size: number][][] = [];
  private readonly parts: Header["parts"];

  constructor(
    private readonly system: System,
    private readonly settings: Settings,
    private readonly storage: Storage,
  ) {
    const given = Object.entries(settings.scheme ?? {}).filter(([, value]) => value !== undefined);
    const scheme = Object.entries({ name: "auto", order: 2, ...Object.fromEntries(given) }).sort();
    this.parts = { ...storage.parts, scheme: JSON.stringify(scheme) };
  }

  partsUpTo(step: number): Header["parts"] {
    const spans = spansOf(this.settings.time);
    while (this.loads.length <= step) this.loads.push(this.loadsAt(timeOfStep(spans, this.loads.length)));
    const steps = this.loads.slice(0, step + 1);
    const overSteps = (k: number): Digest => [
      digestOf(steps.map((loads) => loads[k][0]))[0],
      steps.reduce((size, loads) => size + loads[k][1], 0),
    ];
    return { ...this.parts, ...Object.fromEntries(LOADS.map((name, k) => [name, overSteps(k)])) };
  }

  require({ parts, step, stages }: Header): void {
    const differs = (part: string): never =>
      refuse(`the checkpoint is of another case, which differs in its ${part}. Restore that, or run from the start`);
    const [spans, saved] = [spansOf(this.settings.time), spansOf(stages)];
    const hasSameSteps = saved.every(({ tau, steps, stepsBefore }, k) => {
      const span = spans.at(k);
      const done = Math.min(steps, step - stepsBefore);
      return span?.stepsBefore === stepsBefore && span.steps >= done && Math.abs(span.tau - tau) <= 1e-12 * tau;
    });
    const isPastItsStages = step > saved.reduce((count, { steps }) => count + steps, 0);
    if (!hasSameSteps || isPastItsStages || (spans.length === 0) !== (saved.length === 0)) differs("time steps");

    const own = this.partsUpTo(step);
    for (const [part, digest] of Object.entries(parts)) if (!isSame(digest, own[part])) differs(part);
  }

  private loadsAt(time: number): [sum: number, size: number][] {
    const { system, storage } = this;
    const [u, p] = [system.A.free, system.freePressure].map(({ length }) => new Float64Array(length));
    system.impose(time, { u, p });
    return [system.f(time), system.g(time), u, p].map((field, k) =>
      digestOf(gather(field, k % 2 ? storage.p : storage.u)),
    );
  }
}
