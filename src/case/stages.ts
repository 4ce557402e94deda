import { InputError } from "../errors.js";
import type { TimeSettings } from "./types.js";

/** A run of equal steps. */
export interface Span {
  start: number;
  end: number;
  steps: number;
  tau: number;
}

/** The stages of a run, of which a steady one has none. Throws an `InputError` unless each ends after the last. */
export function spansOf(time: TimeSettings): Span[] {
  const stages = time === "steady" ? [] : [time].flat();
  return stages.map(({ end, steps }, k) => {
    const start = k === 0 ? 0 : stages[k - 1].end;
    if (!(end > start)) {
      throw new InputError(
        `time[${k}].end`,
        `must be after ${start}, where the stage before ends: it counts from t = 0`,
      );
    }
    return { start, end, steps, tau: (end - start) / steps };
  });
}
