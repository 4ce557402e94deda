import type { ReadonlyMat4 } from "gl-matrix";
import * as mat4 from "gl-matrix/esm/mat4.js";
import * as vec3 from "gl-matrix/esm/vec3.js";
import type { Vector } from "../mesh/geometry.js";

/** From the front, a little to the right and above. */
const FIRST_DIRECTION = [0.62, -1, 0.62];
/** The share of the free room that the whole body fills. The rest is for its deformation. */
const FILL = 0.86;
const RADIANS_PER_PIXEL = 0.008;
const [LEAST_ZOOM, MOST_ZOOM] = [0.05, 1e4];

/** The canvas in CSS pixels. The body is centred above a `footer`. */
export interface Viewport {
  width: number;
  height: number;
  footer: number;
}

/** Unit vectors: right and up on the screen, and towards the eye. */
export type Axes = Record<"right" | "up" | "toward", Vector>;

/** A parallel projection with z up, so that lengths compare across the picture and zooming never enters the body. */
export class Camera {
  zoom = 1;
  private azimuth = 0;
  private elevation = 0;
  private target: Vector = [0, 0, 0];
  /** The body's width and height on the screen at the last reset. */
  private extent = [1, 1];

  /** @param corners The indices of the points to fit. A flat body is always seen face-on. */
  constructor(
    private readonly points: Float64Array,
    private readonly corners: Uint32Array,
    readonly isFlat: boolean,
  ) {
    this.turnTo(isFlat ? [0, 0, 1] : FIRST_DIRECTION);
    this.reset();
  }

  get axes(): Axes {
    const [cos, sin] = [Math.cos(this.azimuth), Math.sin(this.azimuth)];
    const [level, rise] = [Math.cos(this.elevation), Math.sin(this.elevation)];
    return { right: [-sin, cos, 0], up: [-rise * cos, -rise * sin, level], toward: [level * cos, level * sin, rise] };
  }

  reset(from?: readonly number[]): void {
    if (!this.isFlat) this.turnTo(from ?? FIRST_DIRECTION);
    const { points, corners } = this;
    this.zoom = 1;
    this.target = [0, 0, 0];
    this.extent = Object.values(this.axes).map((axis) => {
      let [low, high] = [Infinity, -Infinity];
      for (const k of corners) {
        const along = axis[0] * points[3 * k] + axis[1] * points[3 * k + 1] + axis[2] * points[3 * k + 2];
        low = Math.min(low, along);
        high = Math.max(high, along);
      }
      this.move(axis, (low + high) / 2);
      return high - low;
    });
  }

  /** Turns the body as a drag by that many pixels does. */
  orbit(dx: number, dy: number): void {
    this.azimuth -= dx * RADIANS_PER_PIXEL;
    this.elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.elevation + dy * RADIANS_PER_PIXEL));
  }

  /** Moves the centre of orbits to a depth, as `toPixels` gives it. The picture stays as it is. */
  pivotAt(depth: number): void {
    const { toward } = this.axes;
    this.move(toward, -depth - vec3.dot(this.target, toward));
  }

  pan(dx: number, dy: number, viewport: Viewport): void {
    const { right, up } = this.axes;
    this.move(right, -dx / this.scale(viewport));
    this.move(up, dy / this.scale(viewport));
  }

  /** What is under the pixel (x, y) stays there. */
  zoomAt(factor: number, x: number, y: number, viewport: Viewport): void {
    const [middleX, middleY] = middleOf(viewport);
    this.pan(middleX - x, middleY - y, viewport);
    this.zoom = Math.max(LEAST_ZOOM, Math.min(MOST_ZOOM, this.zoom * factor));
    this.pan(x - middleX, y - middleY, viewport);
  }

  /** To CSS pixels from the top left, and the depth behind the body's centre. In f64. */
  toPixels(viewport: Viewport): ReadonlyMat4 {
    const { target, axes } = this;
    const scale = this.scale(viewport);
    const view = mat4.lookAt(new Array<number>(16), target, vec3.sub([0, 0, 0], target, axes.toward), axes.up);
    const matrix = mat4.fromTranslation(new Array<number>(16), [...middleOf(viewport), -vec3.dot(target, axes.toward)]);
    return mat4.multiply(matrix, mat4.scale(matrix, matrix, [scale, -scale, -1]), view);
  }

  private scale({ width, height, footer }: Viewport): number {
    return this.zoom * FILL * Math.min(width / this.extent[0], (height - footer) / this.extent[1]);
  }

  private turnTo([x, y, z = 0]: readonly number[]): void {
    // From straight above or below, x points to the right.
    this.azimuth = x === 0 && y === 0 ? -Math.PI / 2 : Math.atan2(y, x);
    this.elevation = Math.atan2(z, Math.hypot(x, y));
  }

  private move(direction: Vector, distance: number): void {
    vec3.scaleAndAdd(this.target, this.target, direction, distance);
  }
}

/** The pixel at which the camera aims. */
export function middleOf({ width, height, footer }: Viewport): [x: number, y: number] {
  return [width / 2, (height - footer) / 2];
}
