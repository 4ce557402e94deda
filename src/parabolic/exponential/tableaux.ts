// Exponential Runge–Kutta methods, as J. Wiedemann takes them to constrained problems.
import type { PhiSum } from "./phi.js";

/** A stage after the first; the last one is the step's result. */
export interface ExponentialStage {
  /** The share of the step at which it stands. */
  c: number;
  /** aᵢ₂, aᵢ₃, …. The first coefficient follows from Σⱼ aᵢⱼ = c φ₁(−cτL). */
  a: readonly PhiSum[];
}

export const phi = (k: number, share: number, weight = 1): PhiSum => [{ weight, k, share }];
const negated = (sum: PhiSum): PhiSum => sum.map((term) => ({ ...term, weight: -term.weight }));

const a52 = [...phi(3, 1, -1), ...phi(2, 1, 1 / 4), ...phi(2, 1 / 2, 1 / 2), ...phi(3, 1 / 2, -1 / 2)];

/** By order. */
export const TABLEAUX: Record<1 | 2 | 3 | 4, readonly ExponentialStage[]> = {
  1: [{ c: 1, a: [] }],
  2: [
    { c: 1, a: [] },
    { c: 1, a: [phi(2, 1)] },
  ],
  3: [
    { c: 2 / 3, a: [] },
    { c: 2 / 3, a: [phi(2, 2 / 3, 2 / 3)] },
    { c: 1, a: [[], phi(2, 1, 3 / 2)] },
  ],
  4: [
    { c: 1 / 2, a: [] },
    { c: 1 / 2, a: [phi(2, 1 / 2)] },
    { c: 1, a: [phi(2, 1), phi(2, 1)] },
    { c: 1 / 2, a: [a52, a52, [...negated(a52), ...phi(2, 1 / 2, 1 / 4)]] },
    { c: 1, a: [[], [], [...phi(2, 1, -1), ...phi(3, 1, 4)], [...phi(2, 1, 4), ...phi(3, 1, -8)]] },
  ],
};
