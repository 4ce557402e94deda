import type { Theme } from "../colours.js";

export type Context = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;

const LONGEST_NAME = 28;

export const font = (weight = 400): string => `${weight} 12px system-ui, "Segoe UI", Helvetica, Arial, sans-serif`;

export const shortened = (name: string): string =>
  name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;

/** Writes with a rim of the background's colour, so that it can be read on the body too. `y` is the text's middle. */
export function write(
  context: Context,
  theme: Theme,
  text: string,
  x: number,
  y: number,
  align: CanvasTextAlign,
): void {
  context.textAlign = align;
  context.textBaseline = "middle";
  context.lineJoin = "round";
  context.lineWidth = 3;
  context.strokeStyle = theme.background;
  context.strokeText(text, x, y);
  context.fillStyle = theme.text;
  context.fillText(text, x, y);
}
