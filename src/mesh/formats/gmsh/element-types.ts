import type { ElementType, Shape } from "../raw-mesh.js";
import type { Values } from "./values.js";

/** Gmsh's type number → number of nodes, by shape. */
const NODE_COUNTS: [Shape, Record<number, number>][] = [
  ["point", { 15: 1 }],
  ["line", { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6 }],
  ["triangle", { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21 }],
  ["quadrilateral", { 3: 4, 16: 8, 10: 9, 36: 16, 37: 25, 38: 36 }],
  ["tetrahedron", { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56 }],
  ["pyramid", { 7: 5, 19: 13, 14: 14 }],
  ["wedge", { 6: 6, 18: 15, 13: 18 }],
  ["hexahedron", { 5: 8, 17: 20, 12: 27, 92: 64, 93: 125 }],
];

const TYPES = new Map<number, ElementType>(
  NODE_COUNTS.flatMap(([shape, counts]) =>
    Object.entries(counts).map(([number, nodesPerElement]) => [Number(number), { shape, nodesPerElement }] as const),
  ),
);

/** Reads a type number. The same number always gives the same object. */
export function readElementType(values: Values): ElementType {
  const number = values.int();
  const type = TYPES.get(number);
  if (!type)
    throw values.error(`element type ${number} is not supported. Mesh with triangles or tetrahedra of order 1`);
  return type;
}
