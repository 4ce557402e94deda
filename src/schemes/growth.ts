import { combination, innerProduct } from "../linalg/arrays.js";
import type { Instability } from "./relaxation.js";

/** Changes below this share of the pressure are no harm yet, and may be rounding. */
const HARMLESS = 1e-7;

/** Watches the differences of successive pressures for growth, which a load may cause, or an unstable scheme. */
export class GrowthWatch {
  private last?: { difference: Float64Array; norm: number };
  private streak = { steps: 0, factor: 1 };

  /** Takes the latest two or three pressures, newest first. Reports sustained growth, and then starts afresh. */
  observe(pressures: readonly Float64Array[]): { kind: keyof Instability; mode: Float64Array } | undefined {
    const difference = combination(pressures.length === 2 ? [1, -1] : [1, -2, 1], pressures);
    const norm = Math.sqrt(innerProduct(difference, difference));
    const { last, streak } = this;
    this.last = { difference, norm };
    if (!last || !(norm > last.norm) || last.norm === 0) {
      this.streak = { steps: 0, factor: 1 };
      return undefined;
    }
    streak.steps++;
    streak.factor *= norm / last.norm;
    const sustained = streak.steps >= 2 && streak.factor >= (streak.steps === 2 ? 25 : 4);
    if (!sustained || norm < HARMLESS * Math.sqrt(innerProduct(pressures[0], pressures[0]))) return undefined;
    this.streak = { steps: 0, factor: 1 };
    return { kind: innerProduct(difference, last.difference) < 0 ? "alternating" : "monotone", mode: difference };
  }
}
