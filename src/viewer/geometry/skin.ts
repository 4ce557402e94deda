import { rangeOf } from "../../index-arrays.js";
import { mergeRepeats } from "../../mesh/formats/merge-repeats.js";
import type { Body } from "./body.js";
import { faceNormals } from "./normals.js";
import { type Faces, outerFaces } from "./outer-faces.js";

/** How the side of a triangle is drawn: never, with the mesh's edges, or always. */
export const [NO_LINE, MESH_EDGE, OUTLINE] = [0, 1, 2];

/** Faces that meet at more than 60° form a crease. */
const CREASE_COSINE = 0.5;

/** The uncut surface of some cells, or a boundary. */
export interface Skin extends Faces {
  /** Per corner, the kind of line from it to the next corner. */
  lines: Uint8Array;
  /** 1 for each point on a crease, where light is not smoothed. */
  creased: Uint8Array;
  /** The tetrahedra within, which a cut lays open. */
  inside: Uint32Array;
}

/** @param chosen Cell indices; all by default. */
export function skinOfCells(body: Body, chosen?: Uint32Array): Skin {
  const { dimension, cells } = body.mesh;
  chosen ??= rangeOf(0, cells.length / (dimension + 1));
  if (dimension === 3) return { ...skinOfFaces(body, outerFaces(cells, chosen, body.used.length)), inside: chosen };
  const corners = new Uint32Array(3 * chosen.length).map((_, k) => cells[3 * chosen[Math.floor(k / 3)] + (k % 3)]);
  return skinOfFaces(body, { corners, cells: chosen });
}

/** Finds the outline: the creases, and the sides that no other triangle shares. */
export function skinOfFaces({ points, used }: Body, faces: Faces): Skin {
  const { corners } = faces;
  const sides = new Uint32Array(2 * corners.length);
  for (let k = 0; k < corners.length; k++) {
    sides[2 * k] = corners[k];
    sides[2 * k + 1] = corners[k % 3 === 2 ? k - 2 : k + 1];
  }
  const { simplices, indexOf } = mergeRepeats(sides, 2);
  const normals = faceNormals(points, corners);
  const firstSide = new Int32Array(simplices.length / 2).fill(-1);
  const lines = new Uint8Array(corners.length).fill(OUTLINE);
  const creased = new Uint8Array(used.length);
  for (let side = 0; side < corners.length; side++) {
    const twin = firstSide[indexOf[side]];
    if (twin < 0) {
      firstSide[indexOf[side]] = side;
      continue;
    }
    const [a, b] = [side - (side % 3), twin - (twin % 3)];
    const cosine = normals[a] * normals[b] + normals[a + 1] * normals[b + 1] + normals[a + 2] * normals[b + 2];
    if (Math.abs(cosine) > CREASE_COSINE) lines[side] = lines[twin] = MESH_EDGE;
    else creased[sides[2 * side]] = creased[sides[2 * side + 1]] = 1;
  }
  return { ...faces, lines, creased, inside: new Uint32Array() };
}
