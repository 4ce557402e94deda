/** Text that must be equal, or a weighted sum with the size against which its rounding is judged. */
export type Digest = string | [sum: number, size: number];

/** Above what engines' sines and the order of sums differ by, and far below a change of one value in a million. */
const ROUNDING = 1e-11;

/** Tells lists apart but for rounding, which a hash would not. Checkpoints hold digests, so this must never change. */
export function digestOf(...lists: ArrayLike<number>[]): [sum: number, size: number] {
  let [sum, size, state] = [0, 0, 1];
  for (const values of lists) {
    for (let i = 0; i < values.length; i++) {
      state = (Math.imul(state, 1664525) + 1013904223) | 0;
      sum += (1 + state / 2 ** 32) * values[i];
      size += Math.abs(values[i]);
    }
  }
  return [sum, size];
}

/** For values that span many orders of magnitude, in each of which a change must show. */
export function logarithms(values: Float64Array): Float64Array {
  return values.map((value) => (value === 0 ? 0 : Math.log(Math.abs(value)) + (value < 0 ? Math.PI : 1)));
}

export function isSame(a: Digest | undefined, b: Digest | undefined): boolean {
  if (typeof a !== "object" || typeof b !== "object") return a === b;
  return Math.abs(a[0] - b[0]) <= ROUNDING * Math.max(a[1], b[1]);
}
