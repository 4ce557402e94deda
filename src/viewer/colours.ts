import { interpolateInferno, interpolateRdBu, interpolateViridis, schemeTableau10 } from "d3-scale-chromatic";
import { MAP_ENTRIES } from "../../shaders/surface.js";
import type { Range } from "./scales.js";

export const THEMES = {
  light: { background: "#ffffff", text: "#1f2933", line: "#10161c", highlight: "#f0368c" },
  dark: { background: "#14181d", text: "#e4e9ee", line: "#05080a", highlight: "#ff5ca8" },
};
export type Theme = (typeof THEMES)["light"];

const NO_REGION = "#b9c2cc";
/** A range diverges if it reaches at least this far to one side of zero as it does to the other. */
const BALANCE = 0.2;

/** CSS colours for equal parts of a range, from its low end. */
export type ColourMap = string[];

const sampled = (colourAt: (place: number) => string): ColourMap =>
  Array.from({ length: MAP_ENTRIES }, (_, entry) => colourAt((entry + 0.5) / MAP_ENTRIES));

/** Viridis, or blue to red with white at zero and equal strength for equal size. */
export function colourMap([low, high]: Range): ColourMap {
  const reach = Math.max(-low, high);
  if (Math.min(-low, high) < BALANCE * reach) return sampled(interpolateViridis);
  return sampled((place) => interpolateRdBu(0.5 - (low + place * (high - low)) / (2 * reach)));
}

/** Inferno, without its ends, which are lost on a dark or a light ground. */
export const heatMap = (): ColourMap => sampled((place) => interpolateInferno(0.18 + 0.77 * place));

/** After so many regions the colours repeat. */
export const REGION_COLOURS = schemeTableau10.length;

export const regionColour = (index: number): string =>
  index < 0 ? NO_REGION : schemeTableau10[index % REGION_COLOURS];

/** Over this range, each index from −1 on falls in the middle of an entry of `regionMap`. */
export const REGION_RANGE: Range = [-1.5, MAP_ENTRIES - 1.5];
export const regionMap = (): ColourMap => Array.from({ length: MAP_ENTRIES }, (_, entry) => regionColour(entry - 1));

/** Red, green and blue up to 255, from `#rrggbb` or `rgb(r, g, b)`. */
export function channels(colour: string): number[] {
  return colour.startsWith("#")
    ? colour.match(/\w\w/g)!.map((hex) => parseInt(hex, 16))
    : colour.match(/\d+/g)!.map(Number);
}
