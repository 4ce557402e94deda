// Compares curves of error against run time. A curve is a list of { error, seconds }, by rising number of steps.

/** The least time in which a curve reaches an error, interpolated on logarithmic axes. Undefined beyond its ends. */
export function secondsAtError(curve, error) {
  const crossings = curve.slice(1).flatMap((fine, k) => {
    const coarse = curve[k];
    const share = Math.log(error / coarse.error) / Math.log(fine.error / coarse.error);
    return share >= 0 && share <= 1 ? [coarse.seconds * (fine.seconds / coarse.seconds) ** share] : [];
  });
  return crossings.length > 0 ? Math.min(...crossings) : undefined;
}

/** How many times faster a curve is than the baseline, at each error of either that the other reaches too. */
export function speedUps(curve, baseline) {
  return [...curve, ...baseline]
    .map(({ error }) => secondsAtError(baseline, error) / secondsAtError(curve, error))
    .filter(Number.isFinite);
}
