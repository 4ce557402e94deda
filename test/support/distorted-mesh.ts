import { boxMesh } from "../../src/mesh/box.js";
import type { Mesh } from "../../src/mesh/mesh.js";

/** Numbers in (−1, 1) that repeat from run to run: Park and Miller's generator. */
export function randomSource(seed: number): () => number {
  let state = (seed + 1) * 1_000_003;
  return () => (2 * (state = (state * 48271) % 2147483647)) / 2147483647 - 1;
}

export function randomValues(length: number, seed: number): Float64Array {
  return Float64Array.from({ length }, randomSource(seed));
}

export function verticesOf({ dimension, cells }: Mesh): number[][] {
  const size = dimension + 1;
  return Array.from({ length: cells.length / size }, (_, cell) => [...cells.subarray(cell * size, (cell + 1) * size)]);
}

/** The facets that belong to one cell only. */
export function skinOf(mesh: Mesh): { cell: number; vertices: number[] }[] {
  const skin = new Map<string, { cell: number; vertices: number[] }>();
  verticesOf(mesh).forEach((corners, cell) =>
    corners.forEach((_, opposite) => {
      const vertices = corners.toSpliced(opposite, 1);
      const key = vertices.toSorted().join();
      if (!skin.delete(key)) skin.set(key, { cell, vertices });
    }),
  );
  return [...skin.values()];
}

/**
 * A box of unit cubes in which no two cells are alike: points are moved, and each cell's corners are shuffled, which
 * gives both orientations. The last cell is left out, so that their count is odd and fills no SIMD batch.
 * Its boundaries are `xmin` and the whole `skin`.
 */
export function distortedBox(divisions: number[]): Mesh {
  const box = boxMesh({ size: divisions, cells: divisions });
  const random = randomSource(1);
  const shuffle = (corners: number[]): number[] =>
    corners
      .map((corner) => [random(), corner])
      .sort(([a], [b]) => a - b)
      .map(([, corner]) => corner);
  const points = box.points.map((coordinate) => coordinate + 0.15 * random());
  const cells = Uint32Array.from(verticesOf(box).slice(0, -1).flatMap(shuffle));
  const mesh = { ...box, points, cells };
  const skin = skinOf(mesh).map(({ vertices }) => vertices);
  const xmin = skin.filter((vertices) => vertices.every((point) => box.points[point * box.dimension] === 0));
  return { ...mesh, boundaries: { skin: Uint32Array.from(skin.flat()), xmin: Uint32Array.from(xmin.flat()) } };
}
