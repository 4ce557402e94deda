import type { Estimator, Tally } from "../../adapt/estimator.js";
import { SLACK, type StepControl } from "../../adapt/step-control.js";
import type { Settings } from "../../case/check.js";
import { type Span, spansOf, timeOfStep } from "../../case/stages.js";
import { chooseScheme } from "../../schemes/choose.js";
import { initialState } from "../../schemes/initial.js";
import type { Reporter, Scheme } from "../../schemes/scheme.js";
import type { Setup } from "../../schemes/setup.js";
import type { Workspace } from "../../schemes/workspace.js";
import { openWorkspace, type Position, startingAt, type Stepping } from "../march.js";

/** A size, the two beside it, and that of a step which was cut short. */
const KEPT_SIZES = 4;

type Stepper = { workspace: Workspace; scheme: Scheme };

/** Implicit Euler for the step sizes that were used last in a stage. */
class Steppers {
  private readonly kept = new Map<string, Stepper>();

  constructor(
    private readonly setup: Setup,
    private readonly span: Span,
    private readonly settings: Settings,
    private readonly reporter: Reporter,
  ) {}

  async of(length: number): Promise<Stepper> {
    const { kept, span, reporter } = this;
    const key = length.toPrecision(13);
    let stepper = kept.get(key);
    kept.delete(key);
    if (kept.size === KEPT_SIZES) this.release([...kept.keys()].slice(0, 1));
    if (!stepper) {
      const workspace = await openWorkspace(this.setup, { ...span, tau: length * span.tau }, 1, {}, reporter);
      const scheme = await chooseScheme(workspace, { ...this.settings.scheme, name: "implicit", order: 1 }, reporter);
      stepper = { workspace, scheme };
    }
    kept.set(key, stepper);
    return stepper;
  }

  release(keys = [...this.kept.keys()]): void {
    for (const key of keys) {
      this.kept.get(key)!.workspace.release();
      this.kept.delete(key);
    }
  }
}

/** Takes one run through its stages, in the steps that a control accepts. */
export class AdaptiveMarch implements Stepping {
  /** The estimate up to the latest position. */
  tally?: Tally;
  private readonly spans: Span[];
  /** The stage under way, how much of it is done, and the length to try next: both in its own steps. */
  private place: { stage: number; done: number; next?: number } = { stage: 0, done: 0 };

  /** @param stepsInAll Their number, if it is known. */
  constructor(
    { time }: Settings,
    private readonly estimator: Estimator,
    private readonly control: StepControl,
    private readonly stepsInAll?: number,
  ) {
    this.spans = spansOf(time);
  }

  /** The steps to come are counted as the case's own. */
  stepsExpected({ step }: Position): number {
    const { stage, done } = this.place;
    return this.stepsInAll ?? Math.ceil(this.spans.slice(stage).reduce((sum, { steps }) => sum + steps, step - done));
  }

  async *march(setup: Setup, settings: Settings, reporter: Reporter, at?: Position): AsyncGenerator<Position> {
    const { spans, estimator, control } = this;
    for (let stage = this.place.stage; stage < spans.length; stage++) {
      const span = spans[stage];
      const steppers = new Steppers(setup, span, settings, reporter);
      while (this.place.stage === stage) {
        const { done, next: wanted = control.first(span) } = this.place;
        const isLast = wanted * (1 + SLACK) >= span.steps - done;
        const [length, end] = isLast ? [span.steps - done, span.steps] : [wanted, done + wanted];
        const { workspace, scheme } = await steppers.of(length);
        if (!at) {
          at = startingAt(await initialState(workspace), [], {});
          this.tally = estimator.start(at.history[0]);
          yield at;
        }
        if (done === 0) at = { ...at, origin: at.history[0] };

        const state = await scheme.step(at, timeOfStep([{ ...span, stepsBefore: 0 }], end));
        const tally = estimator.after(this.tally!, state);
        const { isAccepted, next } = control.judge({ span, end, length, tally });
        if (!isAccepted) {
          this.place = { stage, done, next };
          continue;
        }
        this.tally = tally;
        this.place = isLast ? { stage: stage + 1, done: 0 } : { stage, done: end, next };
        const summary = { end: span.end, steps: (at.stages.at(stage)?.steps ?? 0) + 1, scheme: scheme.summary };
        yield (at = { ...at, step: at.step + 1, history: [state], stages: [...at.stages.slice(0, stage), summary] });
      }
      steppers.release();
    }
  }
}
