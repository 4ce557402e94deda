import type { ElementType, Shape } from "../raw-mesh.js";
import type { Values } from "./values.js";

/** Gmsh's type number → number of nodes, by shape. */
const NODE_COUNTS: [Shape, Record<number, number>][] = [
  ["point", { 15: 1 }],
  ["line", { 1: 2, 8: 3, 26: 4, 27: 5, 28: 6, 62: 7 }],
  ["triangle", { 2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21, 42: 28, 52: 18 }],
  ["quadrilateral", { 3: 4, 16: 8, 10: 9, 36: 16, 37: 25, 38: 36, 39: 12, 40: 16, 41: 20, 47: 49, 57: 24 }],
  ["tetrahedron", { 4: 4, 11: 10, 29: 20, 30: 35, 31: 56, 32: 22, 33: 28, 71: 84, 79: 34, 137: 16 }],
  ["pyramid", { 7: 5, 19: 13, 14: 14, 118: 30, 119: 55, 120: 91, 121: 140, 125: 21, 126: 29, 127: 37, 128: 45 }],
  ["wedge", { 6: 6, 18: 15, 13: 18, 90: 40, 91: 75, 106: 126, 107: 196, 111: 24, 112: 33, 113: 42, 114: 51 }],
  ["hexahedron", { 5: 8, 17: 20, 12: 27, 92: 64, 93: 125, 94: 216, 95: 343, 99: 32, 100: 44, 101: 56, 102: 68 }],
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
  if (!type) throw values.error(`element type ${number} is not supported. Mesh at order 1 (Gmsh: -order 1)`);
  return type;
}
