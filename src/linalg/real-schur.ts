import { SolverError } from "../errors.js";

/** A = Q R Qᵀ, by rows. Q is orthogonal. R is upper triangular but for a 2 × 2 block for each complex pair of eigenvalues. */
export interface RealSchur {
  q: Float64Array[];
  r: Float64Array[];
}

const MOST_SWEEPS = 300;

/** Householder's reduction to Hessenberg form, then Francis's double-shift QR iteration. */
export function realSchur(matrix: readonly Float64Array[]): RealSchur {
  const n = matrix.length;
  const r = matrix.map((row) => row.slice());
  const q = matrix.map((row, i) => row.map((_, j) => Number(i === j)));
  const sums = new Float64Array(n);

  /** The similarity on the indices from `first` that takes v to a multiple of its first axis. Rows after `last` hold zeros there. */
  function reflect(v: number[], first: number, last: number): void {
    const length = Math.hypot(...v);
    if (length === 0) return;
    v[0] += v[0] < 0 ? -length : length;
    const scale = 1 / (Math.sqrt(length) * Math.sqrt(Math.abs(v[0])));
    for (let k = 0; k < v.length; k++) v[k] *= scale;
    const from = Math.max(first - 1, 0);
    sums.fill(0);
    for (let k = 0; k < v.length; k++) for (let j = from, row = r[first + k]; j < n; j++) sums[j] += v[k] * row[j];
    for (let k = 0; k < v.length; k++) for (let j = from, row = r[first + k]; j < n; j++) row[j] -= v[k] * sums[j];
    for (let i = 0; i <= n + last; i++) {
      const row = i < n ? q[i] : r[i - n];
      let sum = 0;
      for (let k = 0; k < v.length; k++) sum += v[k] * row[first + k];
      for (let k = 0; k < v.length; k++) row[first + k] -= v[k] * sum;
    }
  }

  /** Clears a column from two rows below the diagonal down to `end`. */
  function clearColumn(column: number, end: number, last: number): void {
    const below = r.slice(column + 1, end + 1).map((row) => row[column]);
    reflect(below, column + 1, last);
    for (let i = column + 2; i <= end; i++) r[i][column] = 0;
  }

  function splitIfReal(i: number): void {
    const half = (r[i][i] - r[i + 1][i + 1]) / 2;
    const discriminant = half ** 2 + r[i][i + 1] * r[i + 1][i];
    if (discriminant < 0) return;
    reflect([half + (half < 0 ? -1 : 1) * Math.sqrt(discriminant), r[i + 1][i]], i, i + 1);
    r[i + 1][i] = 0;
  }

  for (let column = 0; column < n - 2; column++) clearColumn(column, n - 1, n - 1);
  for (let high = n - 1, sweeps = 0; high > 0;) {
    let low = high;
    while (low > 0 && Math.abs(r[low][low - 1]) > Number.EPSILON * Math.hypot(r[low][low], r[low - 1][low - 1])) low--;
    if (low > 0) r[low][low - 1] = 0;
    if (low >= high - 1) {
      if (low < high) splitIfReal(low);
      [high, sweeps] = [low - 1, 0];
      continue;
    }
    if (++sweeps > MOST_SWEEPS) throw new SolverError("The QR iteration for a Schur form did not converge.");
    // Every tenth pair of shifts is moved, which breaks cycles.
    const nudge = sweeps % 10 === 0 ? Math.abs(r[high][high - 1]) + Math.abs(r[high - 1][high - 2]) : 0;
    const [a, d] = [r[high - 1][high - 1] + nudge - r[low][low], r[high][high] + nudge - r[low][low]];
    const below = r[low + 1][low];
    const bulge = [
      a * d - r[high - 1][high] * r[high][high - 1] + r[low][low + 1] * below,
      below * (r[low + 1][low + 1] - r[low][low] - a - d),
      below * r[low + 2][low + 1],
    ];
    reflect(bulge, low, Math.min(low + 3, high));
    for (let k = low; k < high - 1; k++) clearColumn(k, Math.min(k + 3, high), Math.min(k + 4, high));
  }
  return { q, r };
}
