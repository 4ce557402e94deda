import fc from "fast-check";
import { test } from "vitest";

/** POROGPU_ROUNDS=20 tries twenty times as many cases, and other ones: the number is also the seed. */
const ROUNDS = Number(process.env.POROGPU_ROUNDS ?? 1);
if (!Number.isInteger(ROUNDS) || ROUNDS < 1) throw new Error("POROGPU_ROUNDS must be a whole number, 1 or more.");

const MILLISECONDS_PER_ROUND = 120_000;

/** A test that `check` passes for `runs` values in each round. A failure shows the simplest value found to fail. */
export function property<T>(
  name: string,
  runs: number,
  values: fc.Arbitrary<T>,
  check: (value: T) => Promise<void>,
): void {
  // Each property gets cases of its own.
  const seed = [...name].reduce((hash, letter) => (31 * hash + letter.charCodeAt(0)) | 0, ROUNDS);
  const settings = { seed, numRuns: runs * ROUNDS, unbiased: true, includeErrorInReport: true };
  test(name, () => fc.assert(fc.asyncProperty(values, check), settings), ROUNDS * MILLISECONDS_PER_ROUND);
}
