// Small square matrices, row by row.

/** L with L Lᵀ = a, unless a is not positive definite. */
export function cholesky(a: Float64Array, n: number): Float64Array | undefined {
  const lower = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = a[i * n + j];
      for (let k = 0; k < j; k++) rest -= lower[i * n + k] * lower[j * n + k];
      if (i === j && !(rest > 0)) return undefined;
      lower[i * n + j] = i === j ? Math.sqrt(rest) : rest / lower[j * n + j];
    }
  }
  return lower;
}

export function invertLower(lower: Float64Array, n: number): Float64Array {
  const inverse = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = Number(i === j);
      for (let k = j; k < i; k++) rest -= lower[i * n + k] * inverse[k * n + j];
      inverse[i * n + j] = rest / lower[i * n + i];
    }
  }
  return inverse;
}

/** It skips the zeros of b. */
export function times(a: Float64Array, b: Float64Array, n: number): Float64Array {
  const product = new Float64Array(n * n);
  for (let k = 0; k < n; k++) {
    for (let j = 0; j < n; j++) {
      const factor = b[k * n + j];
      if (factor !== 0) for (let at = 0; at < n * n; at += n) product[at + j] += a[at + k] * factor;
    }
  }
  return product;
}

export function transposed(a: Float64Array, n: number): Float64Array {
  const flipped = new Float64Array(n * n);
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) flipped[j * n + i] = a[i * n + j];
  return flipped;
}

export function tabulate(n: number, entry: (i: number, j: number) => number): Float64Array {
  const a = new Float64Array(n * n);
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) a[i * n + j] = entry(i, j);
  return a;
}

/** Of a semi-definite matrix: no less than its largest eigenvalue, and at most n^(1/16) times that. */
export function eigenvalueBound(a: Float64Array, n: number): number {
  let trace = 0;
  for (let i = 0; i < n; i++) trace += a[i * n + i];
  let power: Float64Array = a.map((entry) => entry / trace);
  for (let k = 0; k < 3; k++) power = times(power, power, n);
  return trace * Math.hypot(...power) ** (1 / 8);
}
