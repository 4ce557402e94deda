/** The width of a bin in tolerances. Few points are then near enough to a wall to need a look into the next bin. */
const BIN_WIDTH = 16;
/** Moves the walls off the round coordinates at which points gather. */
const WALL_SHIFT = Math.SQRT1_2;
/** The least tolerance, relative to the largest coordinate: a few hundred roundings. */
const ROUNDING = 1e-13;

/** For each point, the first that lies within `tolerance` of it along every axis. It takes linear time. */
export function firstCoincident(points: Float64Array, tolerance: number): Uint32Array {
  const largest = points.reduce((most, coordinate) => Math.max(most, Math.abs(coordinate)), 0);
  const reach = Math.max(tolerance, ROUNDING * largest) || 1;
  const first = new Uint32Array(points.length / 3);
  // An open-addressed table, at most half full, of the points that are the first in their place.
  const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * first.length + 1))).fill(-1);
  const mask = table.length - 1;

  /** The bin of a coordinate after moving it by `side` times the reach. */
  const binOf = (at: number, side: number): number => Math.floor((points[at] / reach + side) / BIN_WIDTH + WALL_SHIFT);
  const isNear = (a: number, b: number): boolean => Math.abs(points[a] - points[b]) <= reach;
  const find = (at: number): number => {
    for (let x = binOf(at, -1); x <= binOf(at, 1); x++) {
      for (let y = binOf(at + 1, -1); y <= binOf(at + 1, 1); y++) {
        for (let z = binOf(at + 2, -1); z <= binOf(at + 2, 1); z++) {
          for (let slot = hash(x, y, z) & mask; table[slot] >= 0; slot = (slot + 1) & mask) {
            const other = 3 * table[slot];
            if (isNear(at, other) && isNear(at + 1, other + 1) && isNear(at + 2, other + 2)) return table[slot];
          }
        }
      }
    }
    return -1;
  };

  for (let point = 0; point < first.length; point++) {
    const found = find(3 * point);
    first[point] = found < 0 ? point : found;
    if (found >= 0) continue;
    let slot = hash(binOf(3 * point, 0), binOf(3 * point + 1, 0), binOf(3 * point + 2, 0)) & mask;
    while (table[slot] >= 0) slot = (slot + 1) & mask;
    table[slot] = point;
  }
  return first;
}

function hash(x: number, y: number, z: number): number {
  return scramble(scramble(scramble(x) ^ y) ^ z);
}

function scramble(bits: number): number {
  const product = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  return product ^ (product >>> 13);
}
