import { lagrange } from "../../kernels/forms/lagrange.js";
import { quadrature } from "../../kernels/forms/quadrature.js";
import { strideOf } from "../../kernels/operators.js";
import { addScaled } from "../linalg/arrays.js";
import type { Grid } from "./grid.js";
import { nodesOn, type Patch } from "./patch.js";
import type { Space } from "./space.js";

/** A point as a cell and barycentric coordinates in it. */
export interface Location {
  cell: number;
  lambda: number[];
}

/** A point this far outside a cell, as a share of its height, is taken to be on it: coordinates get rounded. */
const SLACK = 1e-6;

/** Finds the cells that hold points. */
export class Locator {
  /** Bounding boxes of runs of cells. Cells lie along a space-filling curve, so the runs are compact. */
  private readonly boxes: { first: number; end: number; min: number[]; max: number[] }[] = [];

  constructor(readonly grid: Grid) {
    const { dimension: d, cellCount, cells, coordinates } = grid;
    const run = Math.ceil(Math.sqrt(cellCount) / 2);
    for (let first = 0; first < cellCount; first += run) {
      const end = Math.min(first + run, cellCount);
      const box = { first, end, min: [] as number[], max: [] as number[] };
      for (let axis = 0; axis < d; axis++) {
        let [low, high] = [Infinity, -Infinity];
        for (let k = first * (d + 1); k < end * (d + 1); k++) {
          low = Math.min(low, coordinates[cells[k] * d + axis]);
          high = Math.max(high, coordinates[cells[k] * d + axis]);
        }
        box.min.push(low - SLACK * (high - low));
        box.max.push(high + SLACK * (high - low));
      }
      this.boxes.push(box);
    }
  }

  /** The cell that a point lies deepest in, or undefined outside the body. */
  find(point: readonly number[]): Location | undefined {
    const { dimension: d, cells, coordinates, gradients } = this.grid;
    const lambda = new Array<number>(d + 1).fill(0);
    let best: Location | undefined;
    let depth = -SLACK;
    for (const { first, end, min, max } of this.boxes) {
      if (!point.every((x, axis) => x >= min[axis] && x <= max[axis])) continue;
      for (let cell = first; cell < end; cell++) {
        const origin = cells[cell * (d + 1)] * d;
        let least = Infinity;
        lambda[0] = 1;
        for (let v = 0; v < d; v++) {
          let value = 0;
          for (let axis = 0; axis < d; axis++) {
            value += gradients[(cell * d + v) * d + axis] * (point[axis] - coordinates[origin + axis]);
          }
          lambda[0] -= lambda[v + 1] = value;
          least = Math.min(least, value);
        }
        least = Math.min(least, lambda[0]);
        if (least < depth) continue;
        [best, depth] = [{ cell, lambda: [...lambda] }, least];
        if (depth >= 0) return best;
      }
    }
    return best;
  }
}

/** A field's components at a point. */
export function valueAt(space: Space, field: Float64Array, components: number, { cell, lambda }: Location): number[] {
  const weights = space.element.values(lambda);
  const nodes = space.cellNodes.subarray(cell * space.nodesPerCell);
  return Array.from({ length: components }, (_, c) =>
    weights.reduce((total, weight, i) => total + weight * field[nodes[i] * strideOf(components) + c], 0),
  );
}

/** A field's values at the mesh's own points, without padding. */
export function pointValues(space: Space, field: Float64Array, components: number): Float64Array {
  const { ends, nodeCount, grid, element } = space;
  const { degree } = element;
  const nodeOfVertex = new Uint32Array(grid.vertexCount);
  for (let node = 0; node < nodeCount; node++) {
    const vertex = ends[degree * node];
    if (vertex < grid.vertexCount && vertex === ends[degree * (node + 1) - 1]) nodeOfVertex[vertex] = node;
  }
  const values = new Float64Array(grid.vertexOfPoint.length * components);
  grid.vertexOfPoint.forEach((vertex, point) => {
    if (vertex < 0) return;
    for (let c = 0; c < components; c++)
      values[point * components + c] = field[nodeOfVertex[vertex] * strideOf(components) + c];
  });
  return values;
}

/**
 * The mean of a field's gradient over a cell. Entry 3c + axis is the derivative of component c, and the rest of the
 * nine are 0. The next call overwrites them.
 */
export function meanGradients(space: Space, field: Float64Array, components: number): (cell: number) => Float64Array {
  const { grid, element, cellNodes, nodesPerCell } = space;
  const d = grid.dimension;
  const stride = strideOf(components);
  const slopes = new Float64Array(d * nodesPerCell);
  for (const { lambda, weight } of quadrature(d, element.degree - 1))
    addScaled(slopes, weight, element.slopesFromFirst(lambda));
  const gradient = new Float64Array(9);
  return (cell) => {
    gradient.fill(0);
    for (let c = 0; c < components; c++) {
      for (let v = 0; v < d; v++) {
        let slope = 0;
        for (let i = 0; i < nodesPerCell; i++) {
          slope += slopes[v * nodesPerCell + i] * field[cellNodes[cell * nodesPerCell + i] * stride + c];
        }
        for (let axis = 0; axis < d; axis++)
          gradient[3 * c + axis] += slope * grid.gradients[(cell * d + v) * d + axis];
      }
    }
    return gradient;
  };
}

/** The mean of a scalar field over a cell, or its value at a point there. */
export function scalarIn(space: Space, field: Float64Array, cell: number, lambda?: readonly number[]): number {
  const { element, cellNodes, nodesPerCell } = space;
  const weights = !lambda ? element.means : element.degree === 1 ? lambda : element.values(lambda);
  let value = 0;
  for (let i = 0; i < nodesPerCell; i++) value += weights[i] * field[cellNodes[cell * nodesPerCell + i]];
  return value;
}

/** Integrates scalar fields over a patch. */
export function integralOver(patch: Patch, space: Space): (field: Float64Array) => number {
  const { cellNodes, nodesPerCell } = nodesOn(patch, space);
  const { means } = lagrange(patch.dimension, space.element.degree);
  return (field) =>
    cellNodes.reduce(
      (sum, node, k) => sum + field[node] * means[k % nodesPerCell] * patch.measures[Math.floor(k / nodesPerCell)],
      0,
    );
}
