import { MESH_EDGE, NO_LINE, OUTLINE, type Skin } from "./skin.js";

/** The triangles that are drawn. Each corner lies on an edge of the mesh, a `share` of the way `from` a point `to` one. */
export interface Sheet {
  from: Uint32Array;
  to: Uint32Array;
  share: Float64Array;
  /** Per corner, the kind of line from it to the next corner. */
  lines: Uint8Array;
  /** Per triangle: its cell, and its face of the skin, or −1 on the cut. */
  cells: Uint32Array;
  faces: Int32Array;
}

export function wholeSheet({ corners, lines, cells }: Skin): Sheet {
  const faces = new Int32Array(cells.length).map((_, face) => face);
  return { from: corners, to: corners, share: new Float64Array(corners.length), lines, cells, faces };
}

/** What is left of a skin where `heights` is not above 0, closed by the sections through the cells within. */
export function cutSheet(skin: Skin, tetrahedra: Uint32Array, heights: Float32Array): Sheet {
  const isRemoved = new Uint8Array(heights.length);
  for (let point = 0; point < heights.length; point++) isRemoved[point] = heights[point] > 0 ? 1 : 0;
  const crossed = crossedCells(tetrahedra, skin.inside, isRemoved);
  const polygons = new Polygons(2 * (skin.cells.length + crossed.length), heights);

  for (let face = 0; face < skin.cells.length; face++) {
    for (let k = 0; k < 3; k++) {
      const here = skin.corners[3 * face + k];
      const next = skin.corners[3 * face + ((k + 1) % 3)];
      const line = skin.lines[3 * face + k];
      if (!isRemoved[here]) polygons.corner(here, here, line);
      if (!isRemoved[here] && isRemoved[next]) polygons.corner(here, next, OUTLINE);
      if (isRemoved[here] && !isRemoved[next]) polygons.corner(next, here, line);
    }
    polygons.close(skin.cells[face], face);
  }

  for (const cell of crossed) {
    const [kept, removed]: number[][] = [[], []];
    for (let k = 4 * cell; k < 4 * cell + 4; k++) (isRemoved[tetrahedra[k]] ? removed : kept).push(tetrahedra[k]);
    for (const point of kept) {
      for (const other of removed) polygons.corner(point, other, MESH_EDGE);
      // Coming back the other way puts the four corners of a quadrilateral in order.
      removed.reverse();
    }
    polygons.close(cell, -1);
  }
  return polygons.sheet();
}

function crossedCells(tetrahedra: Uint32Array, chosen: Uint32Array, isRemoved: Uint8Array): number[] {
  const crossed: number[] = [];
  for (let i = 0; i < chosen.length; i++) {
    let removed = 0;
    for (let k = 0; k < 4; k++) removed += isRemoved[tetrahedra[4 * chosen[i] + k]];
    if (removed % 4 !== 0) crossed.push(chosen[i]);
  }
  return crossed;
}

/** Collects convex polygons of up to four corners as triangles, with no line on the diagonals. */
class Polygons {
  private readonly all: Sheet;
  private triangles = 0;
  /** From, to and line of each corner of the open polygon. */
  private readonly open = new Uint32Array(12);
  private corners = 0;

  constructor(
    capacity: number,
    private readonly heights: Float32Array,
  ) {
    this.all = {
      from: new Uint32Array(3 * capacity),
      to: new Uint32Array(3 * capacity),
      share: new Float64Array(3 * capacity),
      lines: new Uint8Array(3 * capacity),
      cells: new Uint32Array(capacity),
      faces: new Int32Array(capacity),
    };
  }

  /** Where the edge meets the plane, or the point itself if both are the same. */
  corner(from: number, to: number, line: number): void {
    const at = 3 * this.corners++;
    this.open[at] = from;
    this.open[at + 1] = to;
    this.open[at + 2] = line;
  }

  close(cell: number, face: number): void {
    for (let k = 1; k + 1 < this.corners; k++) {
      const first = 3 * this.triangles;
      this.copy(0, first, k > 1);
      this.copy(k, first + 1, false);
      this.copy(k + 1, first + 2, k + 2 < this.corners);
      this.all.cells[this.triangles] = cell;
      this.all.faces[this.triangles++] = face;
    }
    this.corners = 0;
  }

  sheet(): Sheet {
    const { all, triangles } = this;
    return {
      from: all.from.subarray(0, 3 * triangles),
      to: all.to.subarray(0, 3 * triangles),
      share: all.share.subarray(0, 3 * triangles),
      lines: all.lines.subarray(0, 3 * triangles),
      cells: all.cells.subarray(0, triangles),
      faces: all.faces.subarray(0, triangles),
    };
  }

  private copy(corner: number, at: number, startsDiagonal: boolean): void {
    const { all, open, heights } = this;
    const from = (all.from[at] = open[3 * corner]);
    const to = (all.to[at] = open[3 * corner + 1]);
    all.share[at] = from === to ? 0 : heights[from] / (heights[from] - heights[to]);
    all.lines[at] = startsDiagonal ? NO_LINE : open[3 * corner + 2];
  }
}
