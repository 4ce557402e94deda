import { ticks } from "d3-array";
import type { Range } from "../scales.js";

export interface Tick {
  /** From 0 to 1 along the range. */
  place: number;
  label: string;
}

/** Numbers of a size between these are written out. */
const [LEAST_PLAIN, MOST_PLAIN] = [1e-2, 1e6];

/** With no more digits than it needs, and a true minus sign. */
export function formatNumber(value: number, size = Math.abs(value)): string {
  const rounded = Number(value.toPrecision(12));
  const isPlain = rounded === 0 || (size >= LEAST_PLAIN && size < MOST_PLAIN);
  return (isPlain ? String(rounded) : rounded.toExponential().replace("+", "")).replaceAll("-", "−");
}

/** As many round values as fit side by side along a bar of that `length`. */
export function ticksOf([low, high]: Range, length: number, widthOf: (label: string) => number): Tick[] {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const about = (count: number): Tick[] =>
    ticks(low, high, count).map((value) => ({ place: (value - low) / (high - low), label: formatNumber(value, size) }));
  const fits = (all: Tick[]): boolean =>
    all.length < 2 || all.every(({ label }) => widthOf(`${label}00`) <= (all[1].place - all[0].place) * length);
  return [7, 5, 4, 3, 2].map(about).find(fits) ?? about(1);
}
