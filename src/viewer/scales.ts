import type { Values } from "./quantities.js";
import type { ViewSettings } from "./types.js";

export type Range = [low: number, high: number];

export const EMPTY: Range = [Infinity, -Infinity];

/** Differences below this share of a value are rounding, and not worth a colour. */
const FLAT = 1e-9;
/** The largest displacement is drawn at up to this share of the body's longest side. */
const PLAIN_TO_SEE = 0.05;
/** A displacement below this share of the body is rounding. */
const AT_REST = 1e-14;

/** A range, widened to hold the finite values on cells and on the points that are `used`. */
export function widened([low, high]: Range, { on, data }: Values, used: Uint8Array): Range {
  const onCells = on === "cells";
  for (let i = 0; i < data.length; i++) {
    const value = data[i];
    if (!Number.isFinite(value) || !(onCells || used[i])) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** The range itself, unless it is empty or a single value. */
export function drawable([low, high]: Range): Range {
  if (low > high || (low === 0 && high === 0)) return [0, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  return high - low > FLAT * size ? [low, high] : [low - size / 100, high + size / 100];
}

/** A factor is drawn by its logarithm, so that a half is as far from 1 as a double. */
export function isLogarithmic(quantity: ViewSettings["quantity"], [low]: Range): boolean {
  return quantity === "permeabilityFactor" && low > 0;
}

/** 1, 2 or 5 times a power of ten. A displacement that is plain to see already is left true, unless it dwarfs the body. */
export function deformationFactor(largest: number, bodySize: number): number {
  const share = largest / bodySize;
  if (!(share > AT_REST)) return 1;
  const ideal = share > 1 ? 1 / share : Math.max(1, PLAIN_TO_SEE / share);
  const [digits, exponent] = ideal.toExponential(6).split("e");
  return Number(`${[5, 2, 1].find((round) => round <= Number(digits))}e${exponent}`);
}
