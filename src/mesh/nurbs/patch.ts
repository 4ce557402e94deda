import { InputError } from "../../errors.js";
import type { Splines } from "./splines.js";
import { indicesOf, productOf, type Stencil, tabulate } from "./tensor.js";

/** The geometry at one point of the parameters ξ. */
export interface Mapped {
  /** Always three coordinates. */
  x: number[];
  /** The NURBS' denominator W, and ∂ log W / ∂ξ. */
  weight: number;
  weightSlopes: number[];
  /** ∂ξₖ/∂x_c at 3 k + c. */
  inverse: number[];
  determinant: number;
}

/** A NURBS body in one to three dimensions, cut into elements. */
export class Patch {
  readonly dimension: number;
  /** The elements along each axis. */
  readonly cells: number[];
  readonly elementCount: number;
  private orientation = 0;

  constructor(
    readonly axes: readonly Splines[],
    private readonly points: readonly (readonly number[])[],
    readonly weights: readonly number[],
    /** The parameters at which elements meet. They include the knots. */
    readonly breaks: readonly (readonly number[])[],
  ) {
    this.dimension = axes.length;
    this.cells = breaks.map(({ length }) => length - 1);
    this.elementCount = productOf(this.cells);
  }

  /** The parameters of a corner of the elements. */
  corner(index: number): number[] {
    const counts = this.breaks.map(({ length }) => length);
    return indicesOf(index, counts).map((i, k) => this.breaks[k][i]);
  }

  at(parameters: readonly number[]): Mapped {
    return this.on(parameters.map((t) => [t]))[0];
  }

  on(stencil: Stencil): Mapped[] {
    const { dimension: d, points, weights } = this;
    const { functions, values, slopes } = tabulate(this.axes, stencil);
    const count = values.length / functions.length;
    // Counted from a nearby point, so that a body far from the origin loses no digits.
    const origin = points[functions[0]];
    return Array.from({ length: count }, (_, q) => {
      const [x, weightSlopes, jacobian] = [[0, 0, 0], [0, 0, 0], new Array<number>(9).fill(0)];
      let weight = 0;
      for (let a = 0; a < functions.length; a++) {
        const point = points[functions[a]];
        const value = weights[functions[a]] * values[a * count + q];
        weight += value;
        for (let k = 0; k < d; k++) {
          const slope = weights[functions[a]] * slopes[(a * d + k) * count + q];
          x[k] += value * (point[k] - origin[k]);
          weightSlopes[k] += slope;
          for (let c = 0; c < d; c++) jacobian[3 * k + c] += slope * (point[c] - origin[c]);
        }
      }
      for (let k = 0; k < d; k++) {
        weightSlopes[k] /= weight;
        for (let c = 0; c < d; c++) jacobian[3 * k + c] = (jacobian[3 * k + c] - weightSlopes[k] * x[c]) / weight;
      }
      for (let c = 0; c < 3; c++) {
        if (c < d) x[c] = origin[c] + x[c] / weight;
        else jacobian[4 * c] = 1;
      }
      return { x, weight, weightSlopes, ...inverted(jacobian) };
    });
  }

  /** Throws unless the patch has the same orientation at this inner point as at those before. */
  requireUnfolded({ x, determinant }: Mapped): void {
    if (determinant * (this.orientation ||= Math.sign(determinant)) > 0) return;
    const where = x.slice(0, this.dimension).map((coordinate) => Number(coordinate.toPrecision(6)));
    throw new InputError(
      "mesh.nurbs.points",
      `the patch is flat or folds over itself near (${where.join(", ")}). List the points with the first direction running fastest`,
    );
  }
}

/** The transposed inverse of a 3 × 3 matrix, by cofactors. */
function inverted(matrix: readonly number[]): Pick<Mapped, "inverse" | "determinant"> {
  const inverse = matrix.map((_, at) => {
    const i = (at - (at % 3) + 3) % 9;
    const k = (i + 3) % 9;
    const j = (at + 1) % 3;
    const l = (at + 2) % 3;
    return matrix[i + j] * matrix[k + l] - matrix[i + l] * matrix[k + j];
  });
  const determinant = matrix[0] * inverse[0] + matrix[1] * inverse[1] + matrix[2] * inverse[2];
  for (let at = 0; at < 9; at++) inverse[at] /= determinant;
  return { inverse, determinant };
}
