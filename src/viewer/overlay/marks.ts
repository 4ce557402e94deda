import type { ReadonlyMat4, ReadonlyVec3 } from "gl-matrix";
import * as vec3 from "gl-matrix/esm/vec3.js";
import type { Theme } from "../colours.js";
import { ON_THE_CUT } from "../geometry/plane.js";
import type { Highlight } from "../model.js";
import type { Mark } from "../view.js";
import { type Context, font, shortened, write } from "./text.js";

const [MARKER_RADIUS, DOT, LINE_HEIGHT] = [4, 5, 14];

/** A dot where it can be seen, and else a ring. Both are white with a dark rim, to show on any colour. */
function drawMark(context: Context, theme: Theme, { at, isHidden }: Mark): void {
  context.beginPath();
  context.arc(...at, MARKER_RADIUS, 0, 2 * Math.PI);
  context.fillStyle = "#ffffff";
  if (!isHidden) context.fill();
  context.lineWidth = isHidden ? 2.5 : 1.5;
  context.strokeStyle = theme.line;
  context.stroke();
  if (!isHidden) return;
  context.lineWidth = 1;
  context.strokeStyle = "#ffffff";
  context.stroke();
}

export function drawMarkers(context: Context, theme: Theme, marks: Mark[], width: number): void {
  const labels: { left: number; right: number; y: number }[] = [];
  for (const mark of marks) {
    const { name, at, isHidden } = mark;
    const [x, y] = at;
    drawMark(context, theme, mark);

    context.font = font(isHidden ? 400 : 600);
    const text = shortened(name);
    const [length, gap] = [context.measureText(text).width, MARKER_RADIUS + 4];
    const left = x < width && x + gap + length > width ? x - gap - length : x + gap;
    const label = { left, right: left + length, y };
    const collides = (other: typeof label): boolean =>
      other.left < label.right && label.left < other.right && Math.abs(other.y - label.y) < LINE_HEIGHT;
    for (let tries = 0; tries < 2 && labels.some(collides); tries++) label.y += LINE_HEIGHT;
    labels.push(label);
    write(context, theme, text, left, label.y, "left");
  }
}

/** Draws the groups that have no area: node sets, and boundaries in 2D. */
export function drawThinGroup(
  context: Context,
  theme: Theme,
  matrix: ReadonlyMat4,
  { segments = new Uint32Array(), dots = new Uint32Array() }: Highlight,
  { points, heights }: { points: Float64Array; heights?: Float32Array },
): void {
  const pixel = (point: number): ReadonlyVec3 =>
    vec3.transformMat4([0, 0, 0], points.subarray(3 * point, 3 * point + 3), matrix);
  const height = (point: number): number => (heights?.[point] ?? 0) - ON_THE_CUT;
  context.fillStyle = context.strokeStyle = theme.highlight;
  for (const point of dots) {
    const [x, y] = pixel(point);
    if (height(point) <= 0) context.fillRect(x - DOT / 2, y - DOT / 2, DOT, DOT);
  }

  context.beginPath();
  for (let k = 0; k < segments.length; k += 2) {
    const [low, high] = [segments[k], segments[k + 1]].sort((a, b) => height(a) - height(b));
    if (height(low) > 0) continue;
    const share = height(high) > 0 ? height(low) / (height(low) - height(high)) : 1;
    const start = pixel(low);
    const end = vec3.lerp([0, 0, 0], start, pixel(high), share);
    context.moveTo(start[0], start[1]);
    context.lineTo(end[0], end[1]);
  }
  context.lineWidth = 4;
  context.lineCap = "round";
  context.stroke();
}
