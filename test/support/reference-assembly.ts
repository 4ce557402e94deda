// Textbook finite element assembly in f64. It shares no shape function, quadrature or geometry with the library.
import { determinant, inverse, Matrix } from "ml-matrix";
import type { Mesh } from "../../src/mesh/mesh.js";
import { ReferenceMatrix, STRIDE } from "./reference-matrix.js";

/** A scalar shape function at one point. */
export interface Shape {
  value: number;
  gradient: number[];
}

/** The integrand for the test function v eᵢ and the trial function u eⱼ. */
export type Integrand = (v: Shape, i: number, u: Shape, j: number, cell: number) => number;

export interface Field {
  degree: number;
  components: number;
  /** Where each node lies: all that the reference learns of the library's numbering. */
  positions: number[][];
}

const inner = (a: number[], b: number[]): number => a.reduce((total, entry, k) => total + entry * b[k], 0);

type PerCell = ArrayLike<number>;

export const integrands = {
  elasticity:
    (lambda: PerCell, mu: PerCell): Integrand =>
    ({ gradient: v }, i, { gradient: u }, j, cell) =>
      lambda[cell] * v[i] * u[j] + mu[cell] * (v[j] * u[i] + (i === j ? inner(u, v) : 0)),
  divergence:
    (alpha: PerCell): Integrand =>
    (q, _, u, j, cell) =>
      alpha[cell] * q.value * u.gradient[j],
  pressureForce:
    (alpha: PerCell): Integrand =>
    (v, i, p, _, cell) =>
      alpha[cell] * p.value * v.gradient[i],
  mass:
    (density: PerCell): Integrand =>
    (q, _i, p, _j, cell) =>
      density[cell] * q.value * p.value,
  diffusion:
    (mobility: PerCell): Integrand =>
    (q, _i, p, _j, cell) =>
      mobility[cell] * inner(q.gradient, p.gradient),
};

/** The classical rules of degree 2, which is the highest of any integrand here: equal weights, one point per corner. */
function quadraturePoints(dimension: number): number[][] {
  const far = [(3 - Math.sqrt(3)) / 6, 1 / 6, (5 - Math.sqrt(5)) / 20][dimension - 1];
  const corners = Array.from({ length: dimension + 1 }, (_, k) => k);
  return corners.map((near) => corners.map((corner) => (corner === near ? 1 - dimension * far : far)));
}

/** Each local node as a pair of corners: the same twice for a vertex. */
function localNodes(corners: number, degree: number): [number, number][] {
  const nodes: [number, number][] = [];
  for (let a = 0; a < corners; a++) for (let b = a; b < (degree === 1 ? a + 1 : corners); b++) nodes.push([a, b]);
  return nodes;
}

function shapeAt([a, b]: [number, number], degree: number, L: number[], dL: number[][]): Shape {
  if (degree === 1) return { value: L[a], gradient: dL[a] };
  if (a === b) return { value: L[a] * (2 * L[a] - 1), gradient: dL[a].map((slope) => (4 * L[a] - 1) * slope) };
  return { value: 4 * L[a] * L[b], gradient: dL[a].map((slope, k) => 4 * (L[b] * slope + L[a] * dL[b][k])) };
}

/** A simplex's measure and, unless it is a facet, the gradients of its barycentric coordinates. */
function geometryOf([origin, ...others]: number[][]): { measure: number; dL: number[][] } {
  const jacobian = new Matrix(others.map((corner) => corner.map((x, k) => x - origin[k]))).transpose();
  const unitMeasure = [1, 1 / 2, 1 / 6][others.length - 1];
  if (!jacobian.isSquare()) {
    const measure = unitMeasure * Math.sqrt(determinant(jacobian.transpose().mmul(jacobian)));
    return { measure, dL: [origin, ...others].map(() => []) };
  }
  const rows = inverse(jacobian);
  const dL = [rows.sum("column").map((total) => -total), ...rows.to2DArray()];
  return { measure: unitMeasure * Math.abs(determinant(jacobian)), dL };
}

/** Gives a simplex's local unknowns: their places in a vector, and their shape functions at the quadrature points. */
function unknownsOf({ degree, components, positions }: Field) {
  const nodeAt = new Map(positions.map((position, node) => [position.join(), node]));
  return (corners: number[][], dL: number[][]) =>
    localNodes(corners.length, degree).flatMap(([a, b]) => {
      const position = corners[a].map((x, k) => (x + corners[b][k]) / 2);
      const node = nodeAt.get(position.join());
      if (node === undefined) throw new Error(`The space has no node at ${position}.`);
      const shapes = quadraturePoints(corners.length - 1).map((L) => shapeAt([a, b], degree, L, dL));
      return Array.from({ length: components }, (_, c) => ({ at: node * STRIDE[components] + c, c, shapes }));
    });
}

/** Integrates over some cells or facets, each of which takes its coefficients from `cell`. */
export function referenceAssembly(
  { dimension, points }: Mesh,
  simplices: readonly { cell: number; vertices: number[] }[],
  test: Field,
  trial: Field,
  integrand: Integrand,
): ReferenceMatrix {
  const [rows, columns] = [test, trial].map(({ positions, components }) => positions.length * STRIDE[components]);
  const matrix = new ReferenceMatrix(rows, columns);
  const [testUnknowns, trialUnknowns] = [test, trial].map(unknownsOf);
  for (const { cell, vertices } of simplices) {
    const corners = vertices.map((point) => [...points.subarray(point * dimension, (point + 1) * dimension)]);
    const { measure, dL } = geometryOf(corners);
    const [vs, us] = [testUnknowns(corners, dL), trialUnknowns(corners, dL)];
    const local = vs.map((v) =>
      us.map((u) => {
        const total = v.shapes.reduce((sum, shape, q) => sum + integrand(shape, v.c, u.shapes[q], u.c, cell), 0);
        return (measure * total) / v.shapes.length;
      }),
    );
    // Small entries come from cancellation, so each is as uncertain as the cell's largest.
    const size = Math.max(...local.map((row) => Math.max(...row.map(Math.abs))));
    vs.forEach((v, i) => us.forEach((u, j) => matrix.add(v.at, u.at, local[i][j], size)));
  }
  return matrix;
}
