import { cross, dot, type Vector } from "../../geometry.js";
import type { Card } from "./cards.js";

export type Placement = (point: Vector) => Vector;

const combine = (coordinate: (axis: number) => number): Vector => [coordinate(0), coordinate(1), coordinate(2)];

/** The data of *INSTANCE: a translation, and after it a rotation in degrees about the axis through two points. */
export function readPlacement(card: Card): Placement {
  const lines = card.lines();
  const readVector = (): Vector => combine(() => lines.real());
  const shift: Vector = lines.nextLine() ? readVector() : [0, 0, 0];
  const translate: Placement = (point) => combine((k) => point[k] + shift[k]);
  if (!lines.nextLine()) return translate;

  const [from, to, angle] = [readVector(), readVector(), (lines.real() * Math.PI) / 180];
  if (angle === 0) return translate;
  const length = Math.hypot(...combine((k) => to[k] - from[k]));
  if (length === 0) throw lines.error("the two points on the axis of rotation are the same");
  const axis = combine((k) => (to[k] - from[k]) / length);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return (point) => {
    const arm = combine((k) => point[k] + shift[k] - from[k]);
    const along = dot(axis, arm);
    const across = cross(axis, arm);
    return combine((k) => from[k] + along * axis[k] + cos * (arm[k] - along * axis[k]) + sin * across[k]);
  };
}
