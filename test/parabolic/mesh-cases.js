import { evolveOnMesh } from "porogpu/parabolic";

export const box = (...cells) => ({ box: { size: cells.map(() => 1), cells } });

/** The root mean square of the error at some points, of which each has `width` coordinates. */
export function errorAt(points, width, values, exact) {
  const squares = values.map((value, k) => (value - exact(...points.subarray(width * k, width * (k + 1)))) ** 2);
  return Math.sqrt(squares.reduce((sum, square) => sum + square) / values.length);
}

export const errorOf = ({ mesh, u }, exact) => errorAt(mesh.points, mesh.dimension, u, exact);

export const finalOf = async (problem, options) => (await evolveOnMesh(problem, options)).final;
