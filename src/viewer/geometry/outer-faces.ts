/** Triangles on the mesh's own points, each with the cell that it belongs to. */
export interface Faces {
  corners: Uint32Array;
  cells: Uint32Array;
}

/**
 * The faces that belong to just one of the chosen tetrahedra. Faces are filed under their lowest corner, and matched
 * within each file by the middle one, which stays in the cache: several times faster than hashing them all.
 */
export function outerFaces(tetrahedra: Uint32Array, chosen: Uint32Array, pointCount: number): Faces {
  const start = new Uint32Array(pointCount + 1);
  forEachFace(tetrahedra, chosen, (low) => start[low + 1]++);
  let longest = 0;
  for (let point = 0; point < pointCount; point++) {
    longest = Math.max(longest, start[point + 1]);
    start[point + 1] += start[point];
  }

  const filed = new Uint32Array(12 * chosen.length);
  const free = start.slice();
  forEachFace(tetrahedra, chosen, (low, middle, high, cell) => {
    const at = 3 * free[low]++;
    filed[at] = middle;
    filed[at + 1] = high;
    filed[at + 2] = cell;
  });

  const [corners, cells]: number[][] = [[], []];
  const latestWithMiddle = new Int32Array(pointCount).fill(-1);
  const [earlier, isShared] = [new Int32Array(longest), new Uint8Array(longest)];
  for (let low = 0; low < pointCount; low++) {
    const [first, end] = [start[low], start[low + 1]];
    for (let face = first; face < end; face++) {
      let twin = (earlier[face - first] = latestWithMiddle[filed[3 * face]]);
      latestWithMiddle[filed[3 * face]] = face;
      while (twin >= first && filed[3 * twin + 1] !== filed[3 * face + 1]) twin = earlier[twin - first];
      isShared[face - first] = twin >= first ? (isShared[twin - first] = 1) : 0;
    }
    for (let face = first; face < end; face++) {
      if (isShared[face - first]) continue;
      corners.push(low, filed[3 * face], filed[3 * face + 1]);
      cells.push(filed[3 * face + 2]);
    }
  }
  return { corners: Uint32Array.from(corners), cells: Uint32Array.from(cells) };
}

function forEachFace(
  tetrahedra: Uint32Array,
  chosen: Uint32Array,
  visit: (low: number, middle: number, high: number, cell: number) => void,
): void {
  const sorted = new Uint32Array(4);
  for (let i = 0; i < chosen.length; i++) {
    const cell = chosen[i];
    for (let k = 0; k < 4; k++) {
      const point = tetrahedra[4 * cell + k];
      let at = k;
      for (; at > 0 && sorted[at - 1] > point; at--) sorted[at] = sorted[at - 1];
      sorted[at] = point;
    }
    visit(sorted[0], sorted[1], sorted[2], cell);
    visit(sorted[0], sorted[1], sorted[3], cell);
    visit(sorted[0], sorted[2], sorted[3], cell);
    visit(sorted[1], sorted[2], sorted[3], cell);
  }
}
