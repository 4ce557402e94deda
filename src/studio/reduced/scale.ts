// Between a parameter's values and the places along its slider.
import type { Range } from "../../sweep/ranges.js";

/** The value at that share of a range, with no more digits than tell a slider's places apart. */
export function valueAt({ from, to, scale }: Range, share: number): number {
  if (share === 0 || share === 1) return share === 0 ? from : to;
  const value = scale === "log" ? from * (to / from) ** share : from + (to - from) * share;
  const span = scale === "log" ? value * Math.log(to / from) : to - from;
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(Math.abs(span) / 400)) + 1;
  return digits < 1 ? 0 : Number(value.toPrecision(Math.min(digits, 17)));
}

/** From 0 to 1. A value outside the range is at its nearer end. */
export function shareOf({ from, to, scale }: Range, value: number): number {
  const inside = Math.min(Math.max(value, Math.min(from, to)), Math.max(from, to));
  return scale === "log" ? Math.log(inside / from) / Math.log(to / from) : (inside - from) / (to - from);
}

export const isOutside = ({ from, to }: Range, value: number): boolean =>
  value < Math.min(from, to) || value > Math.max(from, to);
