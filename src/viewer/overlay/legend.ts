import type { Viewport } from "../camera.js";
import { type ColourMap, regionColour, type Theme } from "../colours.js";
import type { Range } from "../scales.js";
import { type Context, font, shortened, write } from "./text.js";
import { formatNumber, ticksOf } from "./ticks.js";
import { TRIAD_ROOM } from "./triad.js";

export const LEGEND_HEIGHT = 64;
const [LONGEST_BAR, BAR_HEIGHT, MARGIN] = [380, 10, 24];
const [SWATCH, GAP] = [10, 14];

export interface ColourBar {
  title: string;
  range: Range;
  isLogarithmic: boolean;
  map: ColourMap;
  deformation: number;
}

/** The left end and the length of the legend: centred if the triad leaves room for that. */
function span(width: number, longest: number): [left: number, length: number] {
  const length = Math.max(1, Math.min(longest, width - TRIAD_ROOM - MARGIN));
  return [Math.round(Math.max(TRIAD_ROOM, (width - length) / 2)), length];
}

/** Sets the legend off from a body that has been moved behind it. */
function drawPlate(context: Context, theme: Theme, left: number, top: number, width: number, height: number): void {
  context.fillStyle = `${theme.background}d9`;
  context.beginPath();
  context.roundRect(left - 16, top, width + 32, height, 6);
  context.fill();
}

export function drawColourBar(context: Context, theme: Theme, { width, height }: Viewport, bar: ColourBar): void {
  const [left, length] = span(width, LONGEST_BAR);
  const top = height - 38;
  drawPlate(context, theme, left, top - 23, length, 56);

  const gradient = context.createLinearGradient(left, 0, left + length, 0);
  bar.map.forEach((colour, entry) => gradient.addColorStop((entry + 0.5) / bar.map.length, colour));
  context.fillStyle = gradient;
  context.fillRect(left, top, length, BAR_HEIGHT);

  context.font = font(600);
  write(context, theme, bar.title, left, top - 11, "left");
  const room = length - context.measureText(bar.title).width - GAP;
  context.font = font();
  const widthOf = (text: string): number => context.measureText(text).width;
  const factor = `×${formatNumber(Number(bar.deformation.toPrecision(3)))}`;
  const note = bar.deformation === 0 ? "undeformed" : `deformation ${factor}`;
  write(context, theme, widthOf(note) <= room ? note : factor, left + length, top - 11, "right");

  for (const { place, label } of ticksOf(bar.range, length, widthOf, bar.isLogarithmic)) {
    const x = left + Math.round(place * (length - 1));
    write(context, theme, label, x, top + BAR_HEIGHT + 13, "center");
    context.fillRect(x, top + BAR_HEIGHT, 1, 4);
  }
}

/** One row of the regions' colours and names, and a count of those that do not fit. */
export function drawRegions(context: Context, theme: Theme, { width, height }: Viewport, regions: string[]): void {
  context.font = font();
  const names = regions.map(shortened);
  const ends = [0];
  for (const name of names) ends.push(ends.at(-1)! + SWATCH + 5 + context.measureText(name).width + GAP);
  const [left, length] = span(width, ends.at(-1)!);
  const restWidth = context.measureText(`+${names.length} more`).width;
  const count =
    ends.at(-1)! <= length
      ? names.length
      : Math.max(
          0,
          ends.findLastIndex((end) => end + restWidth <= length),
        );

  const y = height - 30;
  if (names.length > 0) drawPlate(context, theme, left, y - 14, length - GAP, 28);
  names.slice(0, count).forEach((name, index) => {
    context.fillStyle = regionColour(index);
    context.fillRect(left + ends[index], y - SWATCH / 2, SWATCH, SWATCH);
    write(context, theme, name, left + ends[index] + SWATCH + 5, y, "left");
  });
  if (count < names.length) write(context, theme, `+${names.length - count} more`, left + ends[count], y, "left");
}
