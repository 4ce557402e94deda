import { NO_VALUE, VERTEX_FLOATS } from "../../../shaders/surface.js";
import type { Values } from "../quantities.js";
import type { Sheet } from "./sheet.js";
import type { Skin } from "./skin.js";

/** Values further than this outside the range are clamped, so that interpolating them in f32 stays finite. */
const FARTHEST = 1e6;

export interface Colouring {
  values: Values;
  range: readonly [number, number];
}

/** A skin in its deformed place. */
export interface Pose {
  skin: Skin;
  points: Float64Array;
  /** Per corner of the skin. Without them it is not lit. */
  normals?: Float32Array;
}

/** The vertices of a sheet as the shaders read them. The cut gets no normal, so it has exactly the legend's colours. */
export function sheetVertices(
  sheet: Sheet,
  { skin, points, normals }: Pose,
  colouring?: Colouring,
): Float32Array<ArrayBuffer> {
  const { from, to, share, lines, faces } = sheet;
  const vertices = new Float32Array(VERTEX_FLOATS * from.length);
  for (let k = 0; k < from.length; k++) {
    const at = VERTEX_FLOATS * k;
    const first = k - (k % 3);
    const t = share[k];
    for (let axis = 0; axis < 3; axis++) {
      vertices[at + axis] = (1 - t) * points[3 * from[k] + axis] + t * points[3 * to[k] + axis];
    }
    vertices[at + 7] = lines[first] + 4 * lines[first + 1] + 16 * lines[first + 2];

    const face = faces[first / 3];
    if (!normals || face < 0) continue;
    const a = 3 * cornerAt(skin, face, from[k]);
    const b = 3 * cornerAt(skin, face, to[k]);
    for (let axis = 0; axis < 3; axis++) vertices[at + 4 + axis] = (1 - t) * normals[a + axis] + t * normals[b + axis];
  }
  if (colouring) colour(vertices, sheet, colouring);
  return vertices;
}

function cornerAt({ corners }: Skin, face: number, point: number): number {
  return 3 * face + (corners[3 * face] === point ? 0 : corners[3 * face + 1] === point ? 1 : 2);
}

/** Values become places on the colour map while they are still f64: a small change of a large pressure survives. */
function colour(vertices: Float32Array, { from, to, share, cells }: Sheet, { values, range }: Colouring): void {
  const { data, on } = values;
  const [low, high] = range;
  for (let triangle = 0; triangle < cells.length; triangle++) {
    let isKnown = true;
    for (let k = 3 * triangle; k < 3 * triangle + 3; k++) {
      const value = on === "cells" ? data[cells[triangle]] : data[from[k]] + share[k] * (data[to[k]] - data[from[k]]);
      const place = Math.max(-FARTHEST, Math.min(FARTHEST, (value - low) / (high - low)));
      if (Number.isFinite(value)) vertices[VERTEX_FLOATS * k + 3] = place;
      else isKnown = false;
    }
    if (!isKnown) for (let k = 3 * triangle; k < 3 * triangle + 3; k++) vertices[VERTEX_FLOATS * k + 7] += NO_VALUE;
  }
}
