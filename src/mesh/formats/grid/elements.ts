import type { InputError } from "../../../errors.js";
import { LIMITS, MAX_POLYGON_CORNERS } from "../../../limits.js";
import { GrowingArray } from "../growing-array.js";
import { type ElementType, type Shape, SHAPES } from "../raw-mesh.js";
import { ANY_DEGREE, CELL, ELEMENT_TYPES, whyRefused } from "./cell-types.js";
import type { Grid } from "./grid.js";
import { triangulatePolygon } from "./polygon.js";

/** A grid's elements of one type. */
export interface Elements {
  type: ElementType;
  nodes: Uint32Array;
  /** The cell that each element is, or is a part of. */
  cells: Uint32Array;
}

/** Pixels and voxels list their corners row by row, not round each face. */
const ROUND_THE_FACES = [0, 1, 3, 2, 4, 5, 7, 6];

/** Checks a grid's cells and sorts them by type, leaving out those that `isLeftOut` names. */
export function elementsOf(grid: Grid, isLeftOut: (cell: number) => boolean): Elements[] {
  const { types, ends, connectivity } = grid.cells;
  const lists = new ElementLists();
  let [cell, start, end] = [0, 0, 0];
  const error = (cause: string): InputError => grid.error(`cell ${cell} ${cause}`);

  for (; cell < types.length; cell++, start = end) {
    end = ends[cell];
    if (!Number.isInteger(end) || end < start || end > connectivity.length) {
      throw error(`ends at the offset ${end}, which is not between ${start} and ${connectivity.length}`);
    }
    const type = types[cell];
    if (type === CELL.empty || isLeftOut(cell)) continue;
    const element = ELEMENT_TYPES.get(type);
    if (!element && !isCompound(type)) throw error(whyRefused(type));
    for (let i = start; i < end; i++) {
      const node = connectivity[i];
      if (node >>> 0 !== node || 3 * node >= grid.points.length) {
        throw error(`uses point ${node}, but the ${grid.points.length / 3} points are numbered from 0`);
      }
    }

    const count = end - start;
    if (!element) {
      if (count > LIMITS.records.most)
        throw error(`has ${count} nodes, and the limit is ${LIMITS.records.most}. Split it`);
      const corners = Array.from({ length: count }, (_, i) => connectivity[start + i]);
      const [shape, nodes] = splitCompound(type, corners, grid.points, error);
      const list = lists.of(shape, SHAPES[shape].corners);
      for (const node of nodes) list.nodes.push(node);
      for (let i = 0; i < nodes.length; i += SHAPES[shape].corners) list.cells.push(cell);
      continue;
    }
    const { shape, nodes } = element;
    if (nodes === ANY_DEGREE ? count < SHAPES[shape].corners : count !== nodes) {
      throw error(`has ${count} nodes, but these ${SHAPES[shape].plural} have ${nodes || SHAPES[shape].corners}`);
    }
    const list = lists.of(shape, count);
    const isInRows = type === CELL.pixel || type === CELL.voxel;
    for (let k = 0; k < count; k++) list.nodes.push(connectivity[start + (isInRows ? ROUND_THE_FACES[k] : k)]);
    list.cells.push(cell);
  }
  return lists.toElements();
}

function isCompound(type: number): boolean {
  return type === CELL.polyVertex || type === CELL.polyLine || type === CELL.strip || type === CELL.polygon;
}

function splitCompound(type: number, nodes: number[], points: Float64Array, error: Grid["error"]): [Shape, number[]] {
  if (type === CELL.polyVertex) return ["point", nodes];
  if (type === CELL.polyLine) return ["line", nodes.slice(1).flatMap((node, i) => [nodes[i], node])];
  if (nodes.length < 3) throw error(`is a polygon or a strip with only ${nodes.length} corners`);
  if (type === CELL.strip) {
    // A strip turns a corner by repeating a node.
    const triangles = nodes.slice(2).map((node, i) => [nodes[i], nodes[i + 1], node]);
    return ["triangle", triangles.filter(([a, b, c]) => a !== b && b !== c && c !== a).flat()];
  }
  if (nodes.length <= 4) return [nodes.length === 3 ? "triangle" : "quadrilateral", nodes];
  if (nodes.length > MAX_POLYGON_CORNERS) {
    throw error(`is a polygon with ${nodes.length} corners, and the limit is ${MAX_POLYGON_CORNERS}. Mesh its inside`);
  }
  const triangles = triangulatePolygon(nodes, points);
  if (!triangles) throw error("is a polygon that crosses itself or has no area");
  return ["triangle", triangles];
}

interface ElementList {
  type: ElementType;
  nodes: GrowingArray<Uint32Array>;
  cells: GrowingArray<Uint32Array>;
}

class ElementLists {
  private readonly lists = new Map<string, ElementList>();
  /** Cells mostly come in runs of one type, which need no look-up. */
  private last?: ElementList;

  of(shape: Shape, nodesPerElement: number): ElementList {
    if (this.last?.type.shape === shape && this.last.type.nodesPerElement === nodesPerElement) return this.last;
    const key = shape + nodesPerElement;
    this.last = this.lists.get(key) ?? {
      type: { shape, nodesPerElement },
      nodes: new GrowingArray<Uint32Array>(Uint32Array),
      cells: new GrowingArray<Uint32Array>(Uint32Array),
    };
    this.lists.set(key, this.last);
    return this.last;
  }

  toElements(): Elements[] {
    return [...this.lists.values()]
      .filter(({ cells }) => cells.length > 0)
      .map(({ type, nodes, cells }) => ({ type, nodes: nodes.toArray(), cells: cells.toArray() }));
  }
}
