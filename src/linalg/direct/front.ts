/** A dense square part of a sparse matrix, column by column. */
export interface Front {
  rows: Uint32Array;
  columns: Uint32Array;
  values: Float64Array;
}

/** Columns that are eliminated together, so that the rest of the front passes through the cache once for all. */
const PANEL = 32;
/** A pivot must be this share of the largest entry in its column. */
const THRESHOLD = 0.05;
/** In an equilibrated matrix, a smaller pivot is rounding. */
const NEGLIGIBLE = 1e-13;

function swap(list: Uint32Array | Float64Array, a: number, b: number): void {
  const first = list[a];
  list[a] = list[b];
  list[b] = first;
}

/** The row, from `first` to below `ready`, that can be the pivot of the column at `at`; or −1. */
function pivotRow(values: Float64Array, at: number, first: number, ready: number, size: number): number {
  let [best, largest] = [first, 0];
  for (let i = first; i < size; i++) {
    const magnitude = Math.abs(values[at + i]);
    if (magnitude > largest) largest = magnitude;
    if (i < ready && magnitude > Math.abs(values[at + best])) best = i;
  }
  return Math.abs(values[at + best]) > Math.max(THRESHOLD * largest, NEGLIGIBLE) ? best : -1;
}

/** Applies pivot k to the column at `at`, in the rows from `top` to below `bottom`. */
function applyPivot(values: Float64Array, size: number, k: number, at: number, top: number, bottom: number): void {
  const [factor, from] = [values[at + k], k * size];
  if (factor !== 0) for (let i = top; i < bottom; i++) values[at + i] -= factor * values[from + i];
}

/** The same for four pivots and two columns at once, which takes half the loads. Nearly all the time goes here. */
function applyFour(values: Float64Array, size: number, k: number, x: number, top: number): void {
  const y = x + size;
  const [x0, x1, x2, x3] = [values[x + k], values[x + k + 1], values[x + k + 2], values[x + k + 3]];
  const [y0, y1, y2, y3] = [values[y + k], values[y + k + 1], values[y + k + 2], values[y + k + 3]];
  for (let i = top, from = k * size + top; i < size; i++, from++) {
    const a = values[from];
    const b = values[from + size];
    const c = values[from + 2 * size];
    const d = values[from + 3 * size];
    values[x + i] -= a * x0 + b * x1 + (c * x2 + d * x3);
    values[y + i] -= a * y0 + b * y1 + (c * y2 + d * y3);
  }
}

/** Applies the pivots from `first` to below `end` to the columns from `column` on. */
function applyPanel(values: Float64Array, size: number, first: number, end: number, column: number): void {
  for (let j = column; j < size; j += 2) {
    const pair = Math.min(2, size - j);
    let k = first;
    for (let c = j; c < j + pair; c++) for (let l = k; l < end; l++) applyPivot(values, size, l, c * size, l + 1, end);
    for (; pair === 2 && k + 4 <= end; k += 4) applyFour(values, size, k, j * size, end);
    for (; k < end; k++) for (let c = j; c < j + pair; c++) applyPivot(values, size, k, c * size, end, size);
  }
}

/**
 * Gaussian elimination in place, with pivots from the first `ready` rows and columns. It returns their number, and has
 * moved them to the front. A column without a sound pivot is left for later, as a multiplier's often must be.
 */
export function eliminate({ rows, columns, values }: Front, ready: number): number {
  const size = rows.length;
  let done = 0;
  for (let end = 0; end < ready;) {
    const first = done;
    end = Math.min(end + PANEL, ready);
    for (let j = done; j < end; j++) {
      const row = pivotRow(values, j * size, done, ready, size);
      if (row < 0) continue;
      swap(rows, done, row);
      swap(columns, done, j);
      if (row !== done) for (let c = 0; c < size; c++) swap(values, c * size + done, c * size + row);
      if (j !== done) for (let i = 0; i < size; i++) swap(values, done * size + i, j * size + i);
      const pivot = values[done * size + done];
      for (let i = done + 1; i < size; i++) values[done * size + i] /= pivot;
      for (let c = done + 1; c < end; c++) applyPivot(values, size, done, c * size, done + 1, size);
      done++;
    }
    applyPanel(values, size, first, done, end);
  }
  return done;
}
