import type { Axes, Viewport } from "../camera.js";
import type { Theme } from "../colours.js";
import { type Context, font, write } from "./text.js";

/** The width that the triad takes at the bottom left. */
export const TRIAD_ROOM = 88;
const [CENTRE, ARM, LABEL] = [36, 20, 28];
const COLOURS = ["#d9534f", "#3f9d55", "#3f7fd9"];

export function drawTriad(context: Context, theme: Theme, { height }: Viewport, axes: Axes, dimension: number): void {
  const { right, up, toward } = axes;
  const [x, y] = dimension === 2 ? [CENTRE - 14, height - CENTRE + 14] : [CENTRE, height - CENTRE];
  context.font = font();
  const farthestFirst = [0, 1, 2].slice(0, dimension).sort((a, b) => toward[a] - toward[b]);
  for (const axis of farthestFirst) {
    const shown = Math.hypot(right[axis], up[axis]);
    // An axis that points at the eye has no direction to put its name in.
    if (shown < 0.2) continue;
    context.strokeStyle = COLOURS[axis];
    context.lineWidth = 2;
    context.lineCap = "round";
    context.beginPath();
    context.moveTo(x, y);
    context.lineTo(x + ARM * right[axis], y - ARM * up[axis]);
    context.stroke();
    const reach = ARM + (LABEL - ARM) / shown;
    write(context, theme, "xyz"[axis], x + reach * right[axis], y - reach * up[axis], "center");
  }
}
