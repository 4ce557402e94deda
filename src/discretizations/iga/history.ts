import { type Span, timeOfStep } from "../../case/stages.js";
import { type Both, both } from "./assembly.js";
import type { Slab } from "./slab.js";

/** The solution as far as it is known. */
export class History {
  start?: Both;
  /** One for each stage. */
  readonly slabs: Slab[] = [];

  constructor(
    readonly spans: readonly Span[],
    /** In time. */
    readonly degree: number,
  ) {}

  timeOf(step: number): number {
    return timeOfStep(this.spans, step);
  }

  /** The state at a time within a step, or its rate. Step 0 is the start, at rest. */
  in(step: number, t: number, derivative = 0): Both {
    const stage = this.spans.findLastIndex(({ stepsBefore }) => stepsBefore < step);
    if (stage >= 0) return this.slabs[stage].at(t, derivative, step - 1 - this.spans[stage].stepsBefore);
    return both((field) => this.start![field].map((value) => (derivative > 0 ? 0 : value)));
  }

  at(t: number): Both {
    return this.slabs.find(({ times }) => t <= times.at(-1)!)?.at(t) ?? this.start!;
  }
}
