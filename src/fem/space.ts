import { type Form, formKernel } from "../../kernels/forms/form.js";
import { lagrange, type LagrangeElement } from "../../kernels/forms/lagrange.js";
import type { ElementKernel, ElementOperator, NodeMap, SparseMatrix } from "../../kernels/operators.js";
import type { Grid } from "./grid.js";

/** Continuous Lagrange elements of one degree on a grid. Nodes are numbered as the cells reach them. */
export interface Space extends NodeMap {
  grid: Grid;
  element: LagrangeElement;
  /** The two vertices between which each node lies; a vertex lies between itself and itself. */
  ends: Uint32Array;
}

export function linearSpace(grid: Grid): Space {
  const ends = new Uint32Array(2 * grid.vertexCount).map((_, k) => k >> 1);
  const element = lagrange(grid.dimension, 1);
  return { grid, element, ends, nodeCount: grid.vertexCount, nodesPerCell: grid.dimension + 1, cellNodes: grid.cells };
}

export function quadraticSpace(grid: Grid): Space {
  const { cells, cellCount, vertexCount, dimension } = grid;
  const element = lagrange(dimension, 2);
  const nodesPerCell = element.nodes.length;
  const corners = Uint8Array.from(
    element.lattice.flatMap((node) => node.flatMap((count, corner) => new Array<number>(count).fill(corner))),
  );
  const cellNodes = new Uint32Array(cellCount * nodesPerCell);
  const ends = new Uint32Array(2 * cellNodes.length);
  // Each vertex keeps a linked list of the nodes of which it is the lower end.
  const newest = new Int32Array(vertexCount).fill(-1);
  const older = new Int32Array(cellNodes.length);
  let nodeCount = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    for (let i = 0; i < nodesPerCell; i++) {
      const a = cells[cell * (dimension + 1) + corners[2 * i]];
      const b = cells[cell * (dimension + 1) + corners[2 * i + 1]];
      const low = Math.min(a, b);
      const high = Math.max(a, b);
      let node = newest[low];
      while (node >= 0 && ends[2 * node + 1] !== high) node = older[node];
      if (node < 0) {
        node = nodeCount++;
        ends[2 * node] = low;
        ends[2 * node + 1] = high;
        older[node] = newest[low];
        newest[low] = node;
      }
      cellNodes[cell * nodesPerCell + i] = node;
    }
  }
  return { grid, element, ends: ends.slice(0, 2 * nodeCount), nodeCount, nodesPerCell, cellNodes };
}

/** One coordinate of a node; z is 0 in 2D. */
export function coordinateOf({ grid, ends }: Space, node: number, axis: number): number {
  const { dimension: d, coordinates } = grid;
  return axis < d ? (coordinates[ends[2 * node] * d + axis] + coordinates[ends[2 * node + 1] * d + axis]) / 2 : 0;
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

/** The matrix that writes a linear field with that many components in a space's nodes: the mean of their ends. */
export function embeddingOfLinear({ grid, ends: column, nodeCount }: Space, components: number): SparseMatrix {
  // Vertices too get two halves, since rows of one length are the fastest to run through.
  const rowStart = new Uint32Array(nodeCount + 1);
  for (let node = 0; node <= nodeCount; node++) rowStart[node] = 2 * node;
  const values = new Float64Array(column.length).fill(0.5);
  const block = { height: components, width: components, scalar: true };
  return { kind: "sparse", block, rowCount: nodeCount, columnCount: grid.vertexCount, rowStart, column, values };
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
