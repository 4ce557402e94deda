/** The width of a bin in reaches. Few points are then near enough to a wall to need a look into the next bin. */
const BIN_WIDTH = 8;
/** Moves the walls off the round coordinates at which points gather. */
const WALL_SHIFT = Math.SQRT1_2;

/** Some points in a hashed grid, where those near a place are found in constant time. */
export class PointBins {
  /** Each slot is a list: its latest point, and for each point the one before it. −1 ends it. */
  private readonly latest: Int32Array;
  private readonly before: Int32Array;

  /** @param reach How far a search goes along each axis. Its length is the number of coordinates per point. */
  constructor(
    private readonly points: Float64Array,
    private readonly reach: number[],
  ) {
    this.before = new Int32Array(points.length / reach.length);
    this.latest = new Int32Array(2 ** Math.ceil(Math.log2(2 * this.before.length + 1))).fill(-1);
  }

  add(point: number): void {
    const { points } = this;
    const slot = this.slotOf(this.bin(points, point, 0), this.bin(points, point, 1), this.bin(points, point, 2));
    this.before[point] = this.latest[slot];
    this.latest[slot] = point;
  }

  /**
   * An added point within reach of one among `places` that `accept` takes, or −1.
   * `accept` may be asked about a point more than once.
   */
  find(places: Float64Array, place: number, accept?: (point: number) => boolean): number {
    const x = this.bin(places, place, 0, -1);
    const y = this.bin(places, place, 1, -1);
    const z = this.bin(places, place, 2, -1);
    // A bit for each axis along which the reach crosses a wall.
    const walls =
      Number(this.bin(places, place, 0, 1) > x) +
      2 * Number(this.bin(places, place, 1, 1) > y) +
      4 * Number(this.bin(places, place, 2, 1) > z);
    for (let crossed = 0; crossed <= walls; crossed++) {
      if (crossed & ~walls) continue;
      const slot = this.slotOf(x + (crossed & 1), y + ((crossed >> 1) & 1), z + (crossed >> 2));
      for (let point = this.latest[slot]; point >= 0; point = this.before[point]) {
        if (this.isNear(point, places, place) && (!accept || accept(point))) return point;
      }
    }
    return -1;
  }

  private isNear(point: number, places: Float64Array, place: number): boolean {
    const { points, reach } = this;
    for (let axis = 0; axis < reach.length; axis++) {
      const distance = Math.abs(points[point * reach.length + axis] - places[place * reach.length + axis]);
      if (distance > reach[axis]) return false;
    }
    return true;
  }

  /** The bin of a coordinate after moving it by `side` times the reach. */
  private bin(places: Float64Array, place: number, axis: number, side = 0): number {
    const { reach } = this;
    if (axis >= reach.length) return 0;
    return Math.floor((places[place * reach.length + axis] / reach[axis] + side) / BIN_WIDTH + WALL_SHIFT);
  }

  private slotOf(x: number, y: number, z: number): number {
    return scramble(scramble(scramble(x) ^ y) ^ z) & (this.latest.length - 1);
  }
}

function scramble(bits: number): number {
  const product = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  return product ^ (product >>> 13);
}
