import { boundsOfCells } from "../mesh/geometry.js";
import { cellCount, type Mesh } from "../mesh/mesh.js";

/** The cells along a Morton curve through their centroids, so that cells close in memory share their nodes. */
export function cellOrder(mesh: Mesh): Uint32Array {
  const { dimension, points, cells } = mesh;
  const count = cellCount(mesh);
  const { min, max } = boundsOfCells(points, dimension, cells);
  const extent = Math.max(...max.map((high, axis) => high - min[axis]));

  // A cell's code and its index share the 53 bits of one double, which a native sort then orders.
  const indices = 2 ** Math.ceil(Math.log2(count + 1));
  const bits = Math.floor(Math.min(30, 53 - Math.log2(indices)) / dimension);
  const spread = new Uint32Array(2 ** bits);
  for (let k = 1; k < spread.length; k++) spread[k] = (spread[k >> 1] << dimension) | (k & 1);

  const keys = new Float64Array(count);
  const corners = dimension + 1;
  for (let cell = 0; cell < count; cell++) {
    let code = 0;
    for (let axis = 0; axis < dimension; axis++) {
      let total = 0;
      for (let v = 0; v < corners; v++) total += points[cells[cell * corners + v] * dimension + axis];
      code |= spread[Math.floor(((total / corners - min[axis]) / extent) * (spread.length - 1))] << axis;
    }
    keys[cell] = code * indices + cell;
  }
  keys.sort();
  const order = new Uint32Array(count);
  for (let k = 0; k < count; k++) order[k] = keys[k] - Math.floor(keys[k] / indices) * indices;
  return order;
}
