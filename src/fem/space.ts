import { type Form, formKernel } from "../../kernels/forms/form.js";
import { lagrange, type LagrangeElement } from "../../kernels/forms/lagrange.js";
import type { ElementKernel, ElementOperator, NodeMap } from "../../kernels/operators.js";
import { rangeOf } from "../index-arrays.js";
import type { Grid } from "./grid.js";

/** Continuous Lagrange elements of one degree on a grid. Nodes are numbered as the cells reach them. */
export interface Space extends NodeMap {
  grid: Grid;
  element: LagrangeElement;
  /** For each node, in ascending order, the `degree` vertices whose mean it is. They may repeat. */
  ends: Uint32Array;
  /** The nodes that hold a scalar of another space, in their first component. They are in no cell, and have no ends. */
  guests?: Uint32Array;
}

export function linearSpace(grid: Grid): Space {
  const [element, ends] = [lagrange(grid.dimension, 1), rangeOf(0, grid.vertexCount)];
  return { grid, element, ends, nodeCount: grid.vertexCount, nodesPerCell: grid.dimension + 1, cellNodes: grid.cells };
}

/** A node is known by its ends, so cells agree on it however they are turned. */
export function lagrangeSpace(grid: Grid, degree: number): Space {
  const { cells, cellCount, vertexCount, dimension } = grid;
  const element = lagrange(dimension, degree);
  const nodesPerCell = element.nodes.length;
  const corners = Uint8Array.from(
    element.lattice.flatMap((node) => node.flatMap((count, corner) => new Array<number>(count).fill(corner))),
  );
  const cellNodes = new Uint32Array(cellCount * nodesPerCell);
  const ends = new Uint32Array(degree * cellNodes.length);
  // Each vertex keeps a linked list of the nodes of which it is the lowest end.
  const newest = new Int32Array(vertexCount).fill(-1);
  const older = new Int32Array(cellNodes.length);
  let nodeCount = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    for (let i = 0; i < nodesPerCell; i++) {
      // The ends are sorted into the place of a new node, where they stay if it is one.
      const next = degree * nodeCount;
      for (let k = 0; k < degree; k++) {
        const vertex = cells[cell * (dimension + 1) + corners[degree * i + k]];
        let at = next + k;
        for (; at > next && ends[at - 1] > vertex; at--) ends[at] = ends[at - 1];
        ends[at] = vertex;
      }
      let node = newest[ends[next]];
      for (; node >= 0; node = older[node]) {
        let k = 1;
        while (k < degree && ends[degree * node + k] === ends[next + k]) k++;
        if (k === degree) break;
      }
      if (node < 0) {
        node = nodeCount++;
        older[node] = newest[ends[next]];
        newest[ends[next]] = node;
      }
      cellNodes[cell * nodesPerCell + i] = node;
    }
  }
  return { grid, element, ends: ends.slice(0, degree * nodeCount), nodeCount, nodesPerCell, cellNodes };
}

export const quadraticSpace = (grid: Grid): Space => lagrangeSpace(grid, 2);

/** One coordinate of a node; z is 0 in 2D. */
export function coordinateOf({ grid, ends, element: { degree } }: Space, node: number, axis: number): number {
  const { dimension: d, coordinates } = grid;
  if (axis >= d) return 0;
  const first = coordinates[ends[degree * node] * d + axis];
  if (degree <= 2) return (first + coordinates[ends[degree * node + degree - 1] * d + axis]) / 2;
  // Thirds would not add up to the coordinate that all the ends share, as on a face of a box.
  let offset = 0;
  for (let k = 1; k < degree; k++) offset += coordinates[ends[degree * node + k] * d + axis] - first;
  return first + offset / degree;
}

/** A function of place and time. */
export type PointFunction = (x: number, y: number, z: number, t: number) => number;

/** A function that tells what it depends on, so that it need not be evaluated at every node or time. */
export interface SpaceTimeData {
  at: PointFunction;
  variesInSpace: boolean;
  variesInTime: boolean;
}

export function valueAtNode(space: Space, node: number, f: PointFunction, t: number): number {
  return f(coordinateOf(space, node, 0), coordinateOf(space, node, 1), coordinateOf(space, node, 2), t);
}

/** A kernel as a matrix-free operator from the trial space to the test space, given its coefficients per cell. */
export function kernelOperator(
  kernel: ElementKernel,
  trial: Space,
  test: Space,
  coefficients: Record<string, Float64Array>,
): ElementOperator {
  const { gradients, measures } = trial.grid;
  return {
    kind: "element",
    kernel,
    input: trial,
    output: test,
    geometry: gradients,
    coefficients: kernel.coefficients.map((name) => {
      const weighted = coefficients[name].slice();
      for (let cell = 0; cell < weighted.length; cell++) weighted[cell] *= measures[cell];
      return weighted;
    }),
  };
}

export function formOperator<Coefficient extends string>(
  form: Form<Coefficient>,
  trial: Space,
  test: Space,
  coefficients: Record<Coefficient, Float64Array>,
): ElementOperator {
  return kernelOperator(formKernel(form, trial.element, test.element), trial, test, coefficients);
}
