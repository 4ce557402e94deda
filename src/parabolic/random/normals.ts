/** Rounds after which streams with neighbouring keys have nothing in common. */
const WARM_UP = 20;

/**
 * Standard normal numbers that depend on nothing but their key, so that paths and steps can be taken in any order.
 * Doty-Humphrey's generator sfc32, whose state is the key, feeds Marsaglia's polar method.
 */
export function normals(length: number, seed: number, path: number, step: number): Float64Array {
  let [a, b, c, counter] = [seed | 0, path | 0, step | 0, Math.floor(seed / 2 ** 32) + 1];
  const values = new Float64Array(length);
  for (let round = -WARM_UP, filled = 0, x = 0; filled < length; round++) {
    const bits = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + bits) | 0;
    const y = (bits + 0.5) / 2 ** 31;
    const square = x * x + y * y;
    if (round > 0 && round % 2 === 1 && square < 1) {
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      values[filled++] = scale * x;
      if (filled < length) values[filled++] = scale * y;
    }
    x = y;
  }
  return values;
}
