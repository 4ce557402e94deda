import { InputError } from "../errors.js";
import type { TimeSettings } from "./settings.js";

/** A run of equal steps. */
export interface Span {
  start: number;
  end: number;
  steps: number;
  stepsBefore: number;
  tau: number;
  /** How many times longer its steps are than those before; 1 for the first. */
  growth: number;
}

/** The stages of a run, of which a steady one has none. Throws an `InputError` unless each ends after the last. */
export function spansOf(time: TimeSettings): Span[] {
  const stages = time === "steady" ? [] : [time].flat();
  const spans: Span[] = [];
  stages.forEach(({ end, steps }, k) => {
    const before = spans.at(-1);
    const start = before?.end ?? 0;
    if (!(end > start)) {
      throw new InputError(
        `time[${k}].end`,
        `must be after ${start}, where the stage before ends: it counts from t = 0`,
      );
    }
    const tau = (end - start) / steps;
    const stepsBefore = before ? before.stepsBefore + before.steps : 0;
    spans.push({ start, end, steps, stepsBefore, tau, growth: before ? tau / before.tau : 1 });
  });
  return spans;
}

/** The time at which a step of the whole run ends. */
export function timeOfStep(spans: readonly Span[], step: number): number {
  const span = spans.findLast(({ stepsBefore }) => stepsBefore < step);
  if (!span) return 0;
  const { start, end, steps, stepsBefore } = span;
  return step === stepsBefore + steps ? end : start + ((end - start) * (step - stepsBefore)) / steps;
}
