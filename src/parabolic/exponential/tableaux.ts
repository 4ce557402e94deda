// Exponential Runge–Kutta methods, as J. Wiedemann takes them to constrained problems.
import type { PhiSum } from "./phi.js";

/** A stage after the first; the last one is the step's result. */
interface ExponentialStage {
  /** The share of the step at which it stands. */
  c: number;
  /** aᵢ₂, aᵢ₃, …. The first coefficient follows from Σⱼ aᵢⱼ = c φ₁(−cτL). */
  a: readonly PhiSum[];
}

const phi = (k: number, share: number, weight = 1): PhiSum => [{ weight, k, share }];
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

/** For one stage's load: the later stages that it enters, and its coefficient in each. */
export interface Column {
  rows: number[];
  sums: PhiSum[];
}

/** The first load is the equation's whole residual, and each later one is a stage's difference from it. */
export function columnsOf(order: keyof typeof TABLEAUX): Column[] {
  const coefficients = TABLEAUX[order].map(({ c, a }) => [phi(1, c, c), ...a]);
  return coefficients.map((_, j) => {
    const rows = [...coefficients.keys()].filter((i) => coefficients[i][j]?.length > 0);
    return { rows, sums: rows.map((i) => coefficients[i][j]) };
  });
}
