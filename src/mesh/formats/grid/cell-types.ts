import type { Shape } from "../raw-mesh.js";

/** VTK's numbers for the cell types that readers name. */
export const CELL = {
  empty: 0,
  vertex: 1,
  polyVertex: 2,
  line: 3,
  polyLine: 4,
  triangle: 5,
  strip: 6,
  polygon: 7,
  pixel: 8,
  quad: 9,
  tetra: 10,
  voxel: 11,
  hexahedron: 12,
  wedge: 13,
  pyramid: 14,
  polyhedron: 42,
  lagrangeCurve: 68,
  lagrangeTriangle: 69,
  lagrangeQuad: 70,
  lagrangeTetra: 71,
  lagrangeHexahedron: 72,
  lagrangeWedge: 73,
  lagrangePyramid: 74,
} as const;

/** A Lagrange or Bézier cell has as many nodes as its degree needs. */
export const ANY_DEGREE = 0;

/** Type → number of nodes. Cells of every degree list their corners first. */
const NODES_BY_SHAPE: Record<Shape, Record<number, number>> = {
  point: { 1: 1 },
  line: { 3: 2, 21: 3, 35: 4, 68: ANY_DEGREE, 75: ANY_DEGREE },
  triangle: { 5: 3, 22: 6, 34: 7, 69: ANY_DEGREE, 76: ANY_DEGREE },
  quadrilateral: { 8: 4, 9: 4, 23: 8, 28: 9, 30: 6, 70: ANY_DEGREE, 77: ANY_DEGREE },
  tetrahedron: { 10: 4, 24: 10, 71: ANY_DEGREE, 78: ANY_DEGREE },
  hexahedron: { 11: 8, 12: 8, 25: 20, 29: 27, 33: 24, 72: ANY_DEGREE, 79: ANY_DEGREE },
  wedge: { 13: 6, 26: 15, 31: 12, 32: 18, 73: ANY_DEGREE, 80: ANY_DEGREE },
  pyramid: { 14: 5, 27: 13, 37: 19, 74: ANY_DEGREE, 81: ANY_DEGREE },
};

/** The types of which one cell is one element. */
export const ELEMENT_TYPES = new Map(
  Object.entries(NODES_BY_SHAPE).flatMap(([shape, types]) =>
    Object.entries(types).map(([type, nodes]) => [Number(type), { shape: shape as Shape, nodes }] as const),
  ),
);

const REFUSED = new Map([
  [15, "a pentagonal prism"],
  [16, "a hexagonal prism"],
  [36, "a quadratic polygon"],
  [41, "a convex point set"],
  [CELL.polyhedron, "a polyhedron"],
]);

export function whyRefused(type: number): string {
  const name = REFUSED.get(type);
  if (!name) return `has the unknown type ${type}`;
  return `is ${name}, which is not supported. Split the cells first, as ParaView's Tetrahedralize filter does`;
}
