// Vectors in space, as short lists.

export type Direction = readonly number[];

export const dotOf = (a: Direction, b: Direction): number => a.reduce((total, entry, c) => total + entry * b[c], 0);

/** a + factor · b */
export const plus = (a: Direction, factor: number, b: Direction): number[] =>
  a.map((entry, c) => entry + factor * b[c]);

export const axisOf = (dimension: number, axis: number): number[] =>
  Array.from({ length: dimension }, (_, c) => (c === axis ? 1 : 0));

/** Of length one, or zero. Components that are only rounding become 0, so that a face along the axes is seen as such. */
export function unit(vector: Direction): number[] {
  const length = Math.hypot(...vector);
  return vector.map((entry) => (Math.abs(entry) > 1e-10 * length ? entry / length : 0));
}
