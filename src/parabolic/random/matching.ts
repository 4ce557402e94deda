// How well an ensemble matches an error indicator, and the σ at which it would match best.

/** An ensemble at the points that are compared: some entries of u at some times. */
export interface Trial {
  sigma: number;
  /** Its mean less the noise-free solution. */
  bias: number[];
  variance: number[];
}

/** σ is looked for within this factor of the latest trial's. */
const REACH = 1e3;
const [GRID, REFINEMENTS] = [10, 6];

/** Bhattacharyya's distance between N(bias, variance) and N(0, indicator²). */
function bhattacharyya(bias: number, variance: number, indicator: number): number {
  const ratio = variance / indicator ** 2;
  return ((bias / indicator) ** 2 / (ratio + 1) + Math.log((ratio + 1 / ratio + 2) / 4)) / 4;
}

/**
 * The sum of the distances, as a function of σ. With the same random numbers, a linear problem's bias grows like σ and
 * its variance like σ². An earlier trial corrects those slopes. Points that the noise does not reach are left out.
 */
export function distanceNear(latest: Trial, indicators: readonly number[], earlier?: Trial): (sigma: number) => number {
  const points = [...indicators.keys()].filter((k) => latest.variance[k] > 0 && (earlier?.variance[k] ?? 1) > 0);
  const slopes = points.map((k) => (latest.bias[k] - (earlier?.bias[k] ?? 0)) / (latest.sigma - (earlier?.sigma ?? 0)));
  const powers = points.map((k) =>
    earlier ? Math.log(latest.variance[k] / earlier.variance[k]) / Math.log(latest.sigma / earlier.sigma) : 2,
  );
  return (sigma) =>
    points.reduce((sum, k, i) => {
      const bias = latest.bias[k] + slopes[i] * (sigma - latest.sigma);
      return sum + bhattacharyya(bias, latest.variance[k] * (sigma / latest.sigma) ** powers[i], indicators[k]);
    }, 0);
}

/** The least of a function of σ, on finer and finer logarithmic grids, since it need not have a single dip. */
export function bestSigma(distance: (sigma: number) => number, near: number): number {
  let [best, least] = [near, distance(near)];
  for (let level = 0, reach = REACH; level < REFINEMENTS; level++, reach **= 1 / GRID) {
    const centre = best;
    for (let k = -GRID; k <= GRID; k++) {
      const sigma = centre * reach ** (k / GRID);
      const value = distance(sigma);
      if (value < least) [best, least] = [sigma, value];
    }
  }
  return best;
}
