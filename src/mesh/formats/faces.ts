import type { Shape } from "./raw-mesh.js";

const lists = (text: string): number[][] => text.split(" ").map((face) => Array.from(face, Number));

/** The corners of each side of a shape. All sides of a shape turn the same way, and come in Abaqus's order. */
export const FACES: Record<Shape, number[][]> = {
  point: [],
  line: lists("0 1"),
  triangle: lists("01 12 20"),
  quadrilateral: lists("01 12 23 30"),
  tetrahedron: lists("012 031 132 230"),
  pyramid: lists("0123 041 142 243 340"),
  wedge: lists("012 354 0341 1452 2530"),
  hexahedron: lists("0123 4765 0451 1562 2673 3740"),
};
