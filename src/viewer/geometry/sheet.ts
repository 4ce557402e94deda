import { memo } from "../../../kernels/memo.js";
import { Polygons } from "./polygons.js";
import { MESH_EDGE, OUTLINE, type Skin } from "./skin.js";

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

/**
 * For each set of a tetrahedron's removed vertices, as bits: the edges that the plane crosses, in order around the
 * section. The way to the next one runs over the face that the vertex `apart` is not on.
 */
const SECTIONS = Array.from({ length: 16 }, (_, bits) => {
  const vertices = [0, 1, 2, 3];
  const [kept, removed] = [0, 1].map((bit) => vertices.filter((k) => ((bits >> k) & 1) === bit));
  const edges = kept.flatMap((from, turn) => (turn % 2 ? removed.toReversed() : removed).map((to) => [from, to]));
  return edges.map(([from, to], k) => {
    const face = [from, to, ...edges[(k + 1) % edges.length]];
    return { from, to, apart: vertices.find((vertex) => !face.includes(vertex))! };
  });
});

export function wholeSheet({ corners, lines, cells }: Skin): Sheet {
  const faces = new Int32Array(cells.length).map((_, face) => face);
  return { from: corners, to: corners, share: new Float64Array(corners.length), lines, cells, faces };
}

/** What is left of a skin where `heights` is below 0, closed by the sections through the cells within. */
export function cutSheet(skin: Skin, tetrahedra: Uint32Array, heights: Float32Array): Sheet {
  const isRemoved = new Uint8Array(heights.length);
  for (let point = 0; point < heights.length; point++) isRemoved[point] = heights[point] >= 0 ? 1 : 0;
  const crossed = crossedCells(tetrahedra, skin.inside, isRemoved);
  const polygons = new Polygons(2 * (skin.cells.length + crossed.length), heights);

  // Where a section meets the skin: by cell, the sums of the corners of its outer faces that the plane crosses.
  const rim = new Map<number, number[]>();
  const { corners, lines, cells } = skin;
  for (let face = 0; face < cells.length; face++) {
    for (let k = 0; k < 3; k++) {
      const here = corners[3 * face + k];
      const next = corners[3 * face + ((k + 1) % 3)];
      if (!isRemoved[here]) polygons.corner(here, here, lines[3 * face + k]);
      if (isRemoved[here] && !isRemoved[next]) polygons.corner(next, here, lines[3 * face + k]);
      if (isRemoved[here] || !isRemoved[next]) continue;
      polygons.corner(here, next, OUTLINE);
      memo(rim, cells[face], () => []).push(here + next + corners[3 * face + ((k + 2) % 3)]);
    }
    polygons.close(cells[face], face);
  }

  for (const cell of crossed) {
    const first = 4 * cell;
    let [removed, sum] = [0, 0];
    for (let k = 0; k < 4; k++) {
      removed |= isRemoved[tetrahedra[first + k]] << k;
      sum += tetrahedra[first + k];
    }
    const outer = rim.get(cell);
    for (const { from, to, apart } of SECTIONS[removed]) {
      const line = outer?.includes(sum - tetrahedra[first + apart]) ? OUTLINE : MESH_EDGE;
      polygons.corner(tetrahedra[first + from], tetrahedra[first + to], line);
    }
    polygons.close(cell, -1);
  }
  return polygons.sheet();
}

function crossedCells(tetrahedra: Uint32Array, chosen: Uint32Array, isRemoved: Uint8Array): number[] {
  const crossed: number[] = [];
  for (let i = 0; i < chosen.length; i++) {
    const first = 4 * chosen[i];
    const removed =
      isRemoved[tetrahedra[first]] +
      isRemoved[tetrahedra[first + 1]] +
      isRemoved[tetrahedra[first + 2]] +
      isRemoved[tetrahedra[first + 3]];
    if (removed > 0 && removed < 4) crossed.push(chosen[i]);
  }
  return crossed;
}
