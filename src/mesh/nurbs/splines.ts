/** The B-splines of one degree on an open knot vector. */
export class Splines {
  readonly count: number;

  constructor(
    readonly degree: number,
    readonly knots: readonly number[],
  ) {
    this.count = knots.length - degree - 1;
  }

  /** @param continuity How many derivatives are continuous at an inner break, at most. */
  static on(breaks: readonly number[], degree: number, continuity: (at: number) => number = () => Infinity): Splines {
    const repeats = (at: number, k: number): number =>
      k === 0 || k === breaks.length - 1 ? degree + 1 : Math.max(1, degree - continuity(at));
    return new Splines(
      degree,
      breaks.flatMap((at, k) => new Array<number>(repeats(at, k)).fill(at)),
    );
  }

  /** The first of the degree + 1 functions that live just after t, or at the far end just before it. */
  firstAt(t: number): number {
    return intervalOf(this.knots, t, this.degree, this.count) - this.degree;
  }

  /** Those functions at t, or one of their derivatives, by the recurrence of Cox and de Boor. */
  values(first: number, t: number, derivative = 0): number[] {
    const { degree, knots } = this;
    const values = [derivative > degree ? 0 : 1];
    for (let r = 1; r <= degree; r++) {
      const isDerived = r > degree - derivative;
      let carried = 0;
      for (let j = 0; j < r; j++) {
        const low = knots[first + degree - r + 1 + j];
        const high = knots[first + degree + 1 + j];
        const share = values[j] / (high - low);
        values[j] = carried + share * (isDerived ? -r : high - t);
        carried = share * (isDerived ? r : t - low);
      }
      values.push(carried);
    }
    return values;
  }

  /** Greville's abscissae: a point for each function, at which interpolation is stable. */
  abscissae(): number[] {
    const { degree, knots, count } = this;
    return Array.from({ length: count }, (_, i) => {
      const own = knots.slice(i + 1, i + degree + 1);
      return own[0] + own.reduce((sum, knot) => sum + (knot - own[0]), 0) / degree;
    });
  }
}

/** The last k in [low, high) with sorted[k] ≤ t, or `low` if there is none. */
export function intervalOf(sorted: readonly number[], t: number, low = 0, high = sorted.length - 1): number {
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= t) low = middle;
    else high = middle;
  }
  return low;
}
