import * as mat4 from "gl-matrix/esm/mat4.js";
import * as vec3 from "gl-matrix/esm/vec3.js";
import { packStyle, type Style } from "../../shaders/surface.js";
import { channels, THEMES } from "./colours.js";
import type { Draw, Floats, Frame } from "./render/renderer.js";
import type { Size } from "./screen.js";
import type { Look, View } from "./view.js";

/** The body while a group shows through it: half grey, so that it is seen on either background. */
const GHOST = { opacity: 0.3, paint: [0.6, 0.65, 0.7, 0.5] };
/** Lifts a marked group off the surface that it lies in, in units of the depth buffer. */
const LIFT = 2e-4;

const unit = (colour: string): number[] => channels(colour).map((channel) => channel / 255);

/** What the renderer has to draw. */
export function frameOf(view: View | undefined, { settings, viewport }: Look, { pixels }: Size): Frame {
  const theme = THEMES[settings.theme];
  const empty = { pixels, background: unit(theme.background), map: new Uint8Array(), draws: [] };
  if (!view) return empty;

  const { model, camera } = view;
  const { series, body } = model;
  const [plane, points, colouring] = [model.plane(settings), model.points(settings), model.colouring(settings)];
  const reach = 1 + (series.deformation(settings) * series.largestDisplacement) / body.size;
  const toClip = mat4.orthoZO(new Array<number>(16), 0, viewport.width, viewport.height, 0, reach, -reach);
  mat4.multiply(toClip, toClip, camera.toPixels(viewport));
  const { right, up, toward } = camera.axes;
  const light = vec3.scaleAndAdd([0, 0, 0], vec3.scaleAndAdd([0, 0, 0], toward, up, 0.55), right, -0.35);
  const style: Style = {
    matrix: [...toClip],
    toward,
    light: [...vec3.normalize(light, light)],
    paint: [0, 0, 0, 0],
    opacity: 1,
    lift: 0,
    edges: Number(settings.edges),
    pixelRatio: pixels[0] / viewport.width,
  };
  const draw = (vertices: Floats, changes: Partial<Style> = {}): Draw => ({
    vertices,
    style: packStyle({ ...style, ...changes }),
  });

  const surface = model.shape.vertices(plane, points, colouring);
  const highlight = model.highlight(settings);
  const marked = highlight?.shape?.vertices(plane, points, undefined);
  // The invisible pass leaves only the body's nearest layer for the ghost to blend.
  const draws = highlight ? [draw(surface, { opacity: 0 }), draw(surface, GHOST)] : [draw(surface)];
  if (marked) draws.unshift(draw(marked, { paint: [...unit(theme.highlight), 1], lift: LIFT }));
  const map = Uint8Array.from(colouring.map.flatMap((colour) => [...channels(colour), 255]));
  return { ...empty, map, draws: draws.filter(({ vertices }) => vertices.length > 0) };
}
