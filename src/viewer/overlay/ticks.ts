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

/** About `count` powers of ten, with their doubles and fives if there are few. */
function decadeTicks(low: number, high: number, count: number): number[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const decades = Math.log10(high / low);
  const digits = 2 * decades < count ? [1, 2, 5] : [1];
  return ticks(first, last, decades <= count ? last - first : count)
    .flatMap((exponent) => digits.map((digit) => Number(`${digit}e${exponent}`)))
    .filter((value) => value >= low && value <= high);
}

/** As many round values as fit side by side along a bar of that `length`. */
export function ticksOf(
  [low, high]: Range,
  length: number,
  widthOf: (label: string) => number,
  isLogarithmic = false,
): Tick[] {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const scaled = isLogarithmic ? Math.log : (value: number) => value;
  const spansDecades = isLogarithmic && high >= 10 * low;
  const about = (count: number): Tick[] =>
    (spansDecades ? decadeTicks : ticks)(low, high, count).map((value) => ({
      place: (scaled(value) - scaled(low)) / (scaled(high) - scaled(low)),
      label: formatNumber(value, spansDecades ? value : size),
    }));
  const fits = (all: Tick[]): boolean => {
    const gaps = all.slice(1).map(({ place }, k) => (place - all[k].place) * length);
    return all.every(({ label }) => widthOf(`${label}00`) <= Math.min(...gaps));
  };
  return [7, 5, 4, 3, 2].map(about).find(fits) ?? about(1);
}
