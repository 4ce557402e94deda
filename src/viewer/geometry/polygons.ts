import type { Sheet } from "./sheet.js";
import { NO_LINE } from "./skin.js";

/** Collects convex polygons of up to four corners as triangles, with no line on the diagonals. */
export class Polygons {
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
    // Several edges may meet the plane in one point. As corners of their own, they would hide a line in a sliver.
    if (this.heights[to] === 0) from = to;
    if (this.corners > 0 && this.isAt(this.corners - 1, from, to)) this.corners--;
    const at = 3 * this.corners++;
    this.open[at] = from;
    this.open[at + 1] = to;
    this.open[at + 2] = line;
  }

  close(cell: number, face: number): void {
    if (this.corners > 0 && this.isAt(this.corners - 1, this.open[0], this.open[1])) this.corners--;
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

  private isAt(corner: number, from: number, to: number): boolean {
    return this.open[3 * corner] === from && this.open[3 * corner + 1] === to;
  }

  private copy(corner: number, at: number, startsDiagonal: boolean): void {
    const { all, open, heights } = this;
    const from = (all.from[at] = open[3 * corner]);
    const to = (all.to[at] = open[3 * corner + 1]);
    all.share[at] = from === to ? 0 : heights[from] / (heights[from] - heights[to]);
    all.lines[at] = startsDiagonal ? NO_LINE : open[3 * corner + 2];
  }
}
