import { cross, difference, dot, type Vector } from "../../mesh/geometry.js";
import type { Body } from "./body.js";

/** How far outside a cell a point may lie and still move with it: in the picture's units, and as a weight. */
const [NEAR, LEAST_WEIGHT] = [1e-4, -0.05];

/** Ties a place in the undeformed body to its cell. The result gives that place among deformed points. */
export function anchor({ mesh, points }: Body, place: Vector): (deformed: Float64Array) => Vector {
  const { cells } = mesh;
  const count = mesh.dimension + 1;
  // Two bits per axis say on which side of the place a point lies. A cell with all corners on one side is out.
  const sides = new Uint8Array(points.length / 3);
  for (let point = 0; point < sides.length; point++) {
    for (let axis = 0; axis < 3; axis++) {
      const offset = points[3 * point + axis] - place[axis];
      sides[point] |= (offset > NEAR ? 1 : offset < -NEAR ? 2 : 0) << (2 * axis);
    }
  }

  let best = { corners: [] as number[], weights: [] as number[], least: LEAST_WEIGHT };
  for (let first = 0; first < cells.length && best.least < 0; first += count) {
    let shared = 0xff;
    for (let k = 0; k < count; k++) shared &= sides[cells[first + k]];
    if (shared) continue;
    const corners = [...cells.subarray(first, first + count)];
    const weights = barycentric(points, corners, place);
    const least = Math.min(...weights);
    if (least > best.least) best = { corners, weights, least };
  }

  const { corners, weights } = best;
  return (deformed) =>
    place.map((coordinate, axis) =>
      corners.reduce((sum, at, k) => sum + weights[k] * (deformed[3 * at + axis] - points[3 * at + axis]), coordinate),
    ) as Vector;
}

function barycentric(points: Float64Array, [origin, ...others]: number[], place: Vector): number[] {
  const [a, b, c = [0, 0, 1] as Vector] = others.map((point) => difference(points, point, origin));
  const offset = place.map((coordinate, axis) => coordinate - points[3 * origin + axis]) as Vector;
  const duals = [cross(b, c), cross(c, a), cross(a, b)].slice(0, others.length);
  const weights = duals.map((dual) => dot(dual, offset) / dot(duals[0], a));
  return [weights.reduce((rest, weight) => rest - weight, 1), ...weights];
}
