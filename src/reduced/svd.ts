import { SolverError } from "../errors.js";
import { innerProduct } from "../linalg/arrays.js";

const MOST_SWEEPS = 60;

function rotate(x: Float64Array, y: Float64Array, cosine: number, sine: number): void {
  for (let i = 0; i < x.length; i++) {
    const turned = cosine * x[i] - sine * y[i];
    y[i] = sine * x[i] + cosine * y[i];
    x[i] = turned;
  }
}

/**
 * The singular values of a small matrix, falling, with its left singular vectors; the rows are overwritten.
 * Jacobi rotations make the rows orthogonal, and the vectors, a product of rotations, are orthonormal at any rank.
 */
export function leftSingular(rows: Float64Array[]): { value: number; vector: Float64Array }[] {
  const vectors = rows.map((_, i) => new Float64Array(rows.length).fill(1, i, i + 1));
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    let isOrthogonal = true;
    for (let i = 0; i < rows.length; i++) {
      for (let j = i + 1; j < rows.length; j++) {
        const [x, y] = [rows[i], rows[j]];
        const [xx, yy, xy] = [innerProduct(x, x), innerProduct(y, y), innerProduct(x, y)];
        if (Math.abs(xy) <= x.length * Number.EPSILON * Math.sqrt(xx) * Math.sqrt(yy)) continue;
        isOrthogonal = false;
        const cotangent = (yy - xx) / (2 * xy);
        const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(1, cotangent));
        const cosine = 1 / Math.hypot(1, tangent);
        rotate(x, y, cosine, cosine * tangent);
        rotate(vectors[i], vectors[j], cosine, cosine * tangent);
      }
    }
    if (!isOrthogonal) continue;
    const pairs = rows.map((row, i) => ({ value: Math.sqrt(innerProduct(row, row)), vector: vectors[i] }));
    return pairs.sort((a, b) => b.value - a.value);
  }
  throw new SolverError(`The singular values of the snapshots do not converge in ${MOST_SWEEPS} sweeps.`);
}
