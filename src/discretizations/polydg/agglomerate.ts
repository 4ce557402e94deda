// Joins a grid's cells into connected, compact polytopes.
import type { Facets } from "../../fem/facets.js";

/** Lloyd's rounds. Later ones hardly move a centre. */
const ROUNDS = 10;

export interface Partition {
  count: number;
  /** For each cell. */
  partOf: Uint32Array;
}

/** Cells that a part may take next, the cheapest first. */
class Offers {
  private readonly heap: { cost: number; cell: number; part: number }[] = [];

  add(cost: number, cell: number, part: number): void {
    const { heap } = this;
    let at = heap.length;
    for (let up; at > 0 && heap[(up = (at - 1) >> 1)].cost > cost; at = up) heap[at] = heap[up];
    heap[at] = { cost, cell, part };
  }

  take(): { cell: number; part: number } | undefined {
    const { heap } = this;
    const [first, last] = [heap[0], heap.pop()];
    if (first === last) return first;
    let at = 0;
    for (let down = 1; down < heap.length; at = down, down = 2 * at + 1) {
      if (down + 1 < heap.length && heap[down + 1].cost < heap[down].cost) down++;
      if (heap[down].cost >= last!.cost) break;
      heap[at] = heap[down];
    }
    heap[at] = last!;
    return first;
  }
}

function forNeighbours(facets: Facets, cell: number, visit: (other: number) => void): void {
  const corners = facets.grid.dimension + 1;
  for (let side = cell * corners; side < (cell + 1) * corners; side++)
    if (facets.across[side] >= 0) visit(facets.cellOf(facets.across[side]));
}

/** The connected sets of cells that are alike. */
export function piecesOf(facets: Facets, areAlike: (a: number, b: number) => boolean): Partition {
  const partOf = new Int32Array(facets.grid.cellCount).fill(-1);
  let count = 0;
  for (let seed = 0; seed < partOf.length; seed++) {
    if (partOf[seed] >= 0) continue;
    partOf[seed] = count++;
    const reached = [seed];
    for (const cell of reached) {
      forNeighbours(facets, cell, (other) => {
        if (partOf[other] >= 0 || !areAlike(cell, other)) return;
        partOf[other] = partOf[cell];
        reached.push(other);
      });
    }
  }
  return { count, partOf: Uint32Array.from(partOf) };
}

/** One in each piece, and the others evenly spaced over the rest of the cells, which lie along a space-filling curve. */
function seedsOf({ count: pieces, partOf }: Partition, count: number): number[] {
  const members = Array.from({ length: pieces }, (): number[] => []);
  partOf.forEach((piece, cell) => members[piece].push(cell));
  let [passed, given] = [0, 0];
  return members.flatMap((cells) => {
    passed += cells.length - 1;
    const more = Math.round((passed * (count - pieces)) / (partOf.length - pieces || 1)) - given;
    given += more;
    return Array.from({ length: more + 1 }, (_, k) => cells[Math.floor(((k + 0.5) * cells.length) / (more + 1))]);
  });
}

/**
 * Lloyd's clustering, in which parts grow through facets and so stay connected. Every cell counts alike, so the
 * parts are small where the mesh is fine.
 * @param pieces No part crosses them.
 * @param count From the number of pieces to that of cells.
 */
export function agglomerate(facets: Facets, pieces: Partition, count: number): Partition {
  const { grid } = facets;
  const places = Array.from({ length: grid.cellCount }, (_, cell) => grid.pointIn(cell));
  const seeds = seedsOf(pieces, count);
  let centres = seeds.map((cell) => places[cell]);
  const distance = (cell: number, part: number): number =>
    places[cell].reduce((sum, x, axis) => sum + (x - centres[part][axis]) ** 2, 0);

  for (let round = 1; ; round++) {
    const [partOf, offers] = [new Int32Array(grid.cellCount).fill(-1), new Offers()];
    seeds.forEach((cell, part) => offers.add(-1, cell, part));
    for (let offer; (offer = offers.take());) {
      const { cell, part } = offer;
      if (partOf[cell] >= 0) continue;
      partOf[cell] = part;
      forNeighbours(facets, cell, (other) => {
        if (partOf[other] < 0 && pieces.partOf[other] === pieces.partOf[cell])
          offers.add(distance(other, part), other, part);
      });
    }
    if (round === ROUNDS) return { count, partOf: Uint32Array.from(partOf) };

    const sizes = new Uint32Array(count);
    centres = centres.map((centre) => centre.map(() => 0));
    partOf.forEach((part, cell) => {
      sizes[part]++;
      places[cell].forEach((x, axis) => (centres[part][axis] += (x - centres[part][axis]) / sizes[part]));
    });
    partOf.forEach((part, cell) => distance(cell, part) < distance(seeds[part], part) && (seeds[part] = cell));
  }
}
