import type { Accuracy } from "../linalg/solver.js";

// How much error the solves of a time step may leave.

export type StepAccuracy = Record<"u" | "p", Required<Accuracy>>;

/** Flow solves are cheap, and what they leave goes straight into the pressure, so they are held tighter. */
const FLOW_SHARE = 0.3;

/**
 * However loose the tolerance, no solve leaves more than this share of its solution. That is a step's O(τ²)
 * correction, so the solvers' error shrinks with the scheme's, and second order survives.
 */
const LOOSEST = 0.02;

/** The coupling strength up to which the default tolerance has enough in hand for the sweeps. */
const MODERATE_COUPLING = 3;

/**
 * The factor on a step's allowed error where the probes hold only that share of their field's largest value.
 * The default tolerance has a factor of ten in hand, and probes that hold next to nothing show only rounding.
 */
export function focusFor(watchedShare: number): number {
  return Math.min(Math.max(10 * watchedShare, 0.01), 1);
}

/** For a correction that is divided by `scale`, given each field's size in its energy norm. */
export function accuracyFor(
  tolerance: number,
  omega = Infinity,
  sizes: Record<"u" | "p", number>,
  scale: number,
): StepAccuracy {
  // An error in u makes one in p that is up to √(ω/(1+ω)) times as large, and p may be much the smaller.
  const elasticSize = omega > 0 ? Math.min(sizes.u, sizes.p * Math.sqrt(1 + 1 / omega)) : sizes.u;
  const demand = (relative: number, size: number): Required<Accuracy> => ({
    relative,
    absolute: (relative * size) / scale,
    loosest: LOOSEST,
  });
  return { u: demand(tolerance, elasticSize), p: demand(FLOW_SHARE * tolerance, sizes.p) };
}

/**
 * A sweep's flow solve meets an error in u with C + hB alone, where the coupled step has D A⁻¹ Dᵀ to help. What the
 * solves leave is therefore amplified: by about √(1 + ω) in runs, and by 1 + ω at worst. It returns in the next
 * step's correction, so `loosest` must allow for the worst, or errors would feed themselves.
 */
export function tightenForSweeps(accuracy: StepAccuracy, omega: number): void {
  const inHand = Math.min((1 + MODERATE_COUPLING) / (1 + omega), 1);
  for (const field of [accuracy.u, accuracy.p]) {
    field.relative *= Math.sqrt(inHand);
    field.absolute *= Math.sqrt(inHand);
    field.loosest *= inHand;
  }
}
