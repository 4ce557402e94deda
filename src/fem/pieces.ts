import type { NodeMap } from "../../kernels/operators.js";
import type { Grid } from "./grid.js";

/** Disjoint sets of cells, or of nodes. */
class Partition {
  private readonly parent: Uint32Array;

  constructor(count: number) {
    this.parent = new Uint32Array(count);
    for (let cell = 0; cell < count; cell++) this.parent[cell] = cell;
  }

  root(cell: number): number {
    const { parent } = this;
    while (parent[cell] !== cell) cell = parent[cell] = parent[parent[cell]];
    return cell;
  }

  join(a: number, b: number): void {
    const [first, second] = [this.root(a), this.root(b)];
    this.parent[Math.max(first, second)] = Math.min(first, second);
  }

  sets(): number[][] {
    const byRoot = new Map<number, number[]>();
    for (let cell = 0; cell < this.parent.length; cell++) {
      const root = this.root(cell);
      if (root === cell) byRoot.set(root, []);
      byRoot.get(root)!.push(cell);
    }
    return [...byRoot.values()];
  }
}

/** Joins the cells around a vertex that share a facet of which it is the lowest vertex. */
function joinAcrossFacets({ dimension: d, cells, star, vertexCount }: Grid, partition: Partition): void {
  // The facets met at this vertex, in a linked list per second-lowest vertex.
  const newest = new Int32Array(vertexCount).fill(-1);
  const [older, highest, owner] = [0, 1, 2].map(() => new Int32Array(cells.length));
  for (let vertex = 0, count = 0; vertex < vertexCount; vertex++) {
    const firstHere = count;
    for (let k = star.first[vertex]; k < star.first[vertex + 1]; k++) {
      const cell = Math.floor(star.positions[k] / (d + 1));
      const end = (cell + 1) * (d + 1);
      for (let i = cell * (d + 1); i < end; i++) {
        for (let j = d === 2 ? i : i + 1; j < (d === 2 ? i + 1 : end); j++) {
          const low = Math.min(cells[i], cells[j]);
          const high = Math.max(cells[i], cells[j]);
          if (low <= vertex) continue;
          let facet = newest[low];
          while (facet >= firstHere && highest[facet] !== high) facet = older[facet];
          if (facet >= firstHere) partition.join(cell, owner[facet]);
          else {
            older[count] = newest[low];
            highest[count] = high;
            owner[count] = cell;
            newest[low] = count++;
          }
        }
      }
    }
  }
}

export interface Piece {
  cells: number[];
  vertices: number[];
}

function withVertices({ dimension: d, cells, vertexCount }: Grid, sets: number[][]): Piece[] {
  const seenIn = new Int32Array(vertexCount).fill(-1);
  return sets.map((set, piece) => {
    const vertices: number[] = [];
    for (const cell of set) {
      for (let k = cell * (d + 1); k < (cell + 1) * (d + 1); k++) {
        if (seenIn[cells[k]] !== piece) vertices.push(cells[k]);
        seenIn[cells[k]] = piece;
      }
    }
    return { cells: set, vertices };
  });
}

/** A grid's solid pieces, whose cells hang together by facets, and its connected ones, for which a vertex will do. */
export function piecesOf(grid: Grid): Record<"solid" | "connected", Piece[]> {
  const { dimension: d, star, vertexCount } = grid;
  const partition = new Partition(grid.cellCount);
  joinAcrossFacets(grid, partition);
  const solid = withVertices(grid, partition.sets());
  if (solid.length === 1) return { solid, connected: solid };

  const cellAt = (k: number): number => Math.floor(star.positions[k] / (d + 1));
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    for (let k = star.first[vertex] + 1; k < star.first[vertex + 1]; k++) partition.join(cellAt(k - 1), cellAt(k));
  }
  return { solid, connected: withVertices(grid, partition.sets()) };
}

/** For each node, a number that it shares with those that cells connect it to: from 0, without gaps. */
export function pieceOfNodes({ nodeCount, nodesPerCell, cellNodes }: NodeMap): Uint32Array {
  const partition = new Partition(nodeCount);
  cellNodes.forEach((node, k) => partition.join(node, cellNodes[k - (k % nodesPerCell)]));
  const pieceOf = new Uint32Array(nodeCount);
  partition.sets().forEach((nodes, piece) => nodes.forEach((node) => (pieceOf[node] = piece)));
  return pieceOf;
}
