import { boxMesh } from "../../dist/index.js";

/**
 * A box with a known solution: the pressure is `base + slope · x`, and the box is stretched along x about its middle.
 * Its region `core` is the middle half along each axis.
 */
export function sceneOf({ size, cells = 4, slope = [1, 0, 0], base = 0, stretch = 0, origin = [0, 0, 0] }) {
  const mesh = boxMesh({ size, cells: size.map(() => cells) });
  const d = size.length;
  const local = mesh.points.slice();
  const [points, count] = [local.length / d, mesh.cells.length / (d + 1)];
  const isInner = (point) => size.every((side, axis) => Math.abs(local[d * point + axis] / side - 0.5) < 0.26);
  const all = new Uint32Array(count).map((_, cell) => cell);
  const core = all.filter((cell) => mesh.cells.subarray((d + 1) * cell, (d + 1) * (cell + 1)).every(isInner));
  mesh.regions = { all, core };
  mesh.nodeSets = { origin: Uint32Array.of(0) };
  mesh.points = local.map((x, k) => x + origin[k % d]);
  const pressureAt = (point) => size.reduce((sum, _, axis) => sum + slope[axis] * local[d * point + axis], base);
  return {
    mesh,
    fields: () => ({
      pressure: new Float64Array(points).map((_, point) => pressureAt(point)),
      displacement: local.map((x, k) => (k % d === 0 ? stretch * (x - size[0] / 2) : 0)),
      stress: new Float64Array(6 * count),
      flux: new Float64Array(d * count),
    }),
  };
}
