export interface MergedSimplices {
  /** Each simplex once, as and where it first appeared. */
  simplices: Uint32Array;
  /** For each simplex of the input, its index in `simplices`. */
  indexOf: Uint32Array;
}

/** Merges simplices that have the same vertices in any order, in linear time. */
export function mergeRepeats(input: Uint32Array, vertices: number): MergedSimplices {
  const total = input.length / vertices;
  const simplices = new Uint32Array(input.length);
  const indexOf = new Uint32Array(total);
  // An open-addressed table, at most half full, of indices into `simplices`.
  const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * total + 1))).fill(-1);
  const mask = table.length - 1;

  let distinct = 0;
  for (let simplex = 0; simplex < total; simplex++) {
    const start = simplex * vertices;
    let slot = hashVertices(input, start, vertices) & mask;
    while (table[slot] >= 0 && !sameVertices(input, start, simplices, table[slot] * vertices, vertices)) {
      slot = (slot + 1) & mask;
    }
    if (table[slot] < 0) {
      for (let k = 0; k < vertices; k++) simplices[distinct * vertices + k] = input[start + k];
      table[slot] = distinct++;
    }
    indexOf[simplex] = table[slot];
  }
  return { simplices: distinct === total ? simplices : simplices.slice(0, distinct * vertices), indexOf };
}

/** A sum, so that order does not matter, of indices scrambled by MurmurHash3's multipliers. */
function hashVertices(simplices: Uint32Array, start: number, vertices: number): number {
  let sum = 0;
  for (let k = 0; k < vertices; k++) {
    let bits = Math.imul(simplices[start + k], 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    sum = (sum + (bits ^ (bits >>> 16))) | 0;
  }
  return sum;
}

function sameVertices(a: Uint32Array, startA: number, b: Uint32Array, startB: number, vertices: number): boolean {
  for (let i = 0; i < vertices; i++) {
    // Counting, not just finding, keeps a collapsed simplex apart from a sound one that contains it.
    let surplus = 0;
    for (let j = 0; j < vertices; j++) {
      if (a[startA + j] === a[startA + i]) surplus++;
      if (b[startB + j] === a[startA + i]) surplus--;
    }
    if (surplus !== 0) return false;
  }
  return true;
}
