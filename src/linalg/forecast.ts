const REMEMBERED = 128;
const FIRST_GUESS = 16;

/** Guesses a solve's iteration count. The counts repeat with the sweeps of a time step, so it looks for the period. */
export class IterationForecast {
  /** The latest first. */
  private readonly counts: number[] = [];

  record(count: number): void {
    if (this.counts.unshift(count) > REMEMBERED) this.counts.pop();
  }

  get next(): number {
    const { counts } = this;
    let [guess, least] = [counts[0] ?? FIRST_GUESS, Infinity];
    for (let period = 1; 2 * period <= counts.length; period++) {
      const window = Math.min(Math.max(period, 8), counts.length - period);
      let mismatch = 0;
      for (let k = 0; k < window; k++) mismatch += Math.abs(counts[k] - counts[k + period]) / window;
      if (mismatch < least) [guess, least] = [counts[period - 1], mismatch];
    }
    return guess;
  }
}
