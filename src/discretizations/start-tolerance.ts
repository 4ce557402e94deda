const SHARE = 1e-4;
/** Rounding allows little less. */
const LEAST = 1e-12;

/** A step is solved for its change, but a start as a whole, and its error would then pass for a change. */
export const startToleranceOf = (tolerance: number): number => Math.min(tolerance, Math.max(SHARE * tolerance, LEAST));
