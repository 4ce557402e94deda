/** From the loosest that `solver.tolerance` takes, in half decades. */
export const TOLERANCES = [1e-1, 3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 3e-6, 1e-6];

/**
 * The loosest tolerance that `isEnough` accepts, or undefined if it accepts none. Each try costs a run,
 * so the search walks from a guess, up to the first refusal or down to the first acceptance.
 */
export async function loosestTolerance(isEnough, guess = 1e-3) {
  let rung = TOLERANCES.indexOf(guess);
  if (await isEnough(guess)) {
    while (rung > 0 && (await isEnough(TOLERANCES[rung - 1]))) rung--;
    return TOLERANCES[rung];
  }
  for (const tolerance of TOLERANCES.slice(rung + 1)) if (await isEnough(tolerance)) return tolerance;
  return undefined;
}
