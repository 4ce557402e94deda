// The ways to write one problem down: where it lies, in which units, and how its mesh is numbered.
import fc from "fast-check";
import { determinant, Matrix, QrDecomposition } from "ml-matrix";
import { randomSource, randomValues } from "../support/distorted-mesh.js";
import { magnitudes, seeds } from "./recipes.js";

/** What is left out stays as the recipe has it. */
export interface View {
  /** A seed for the order of points, cells, facets and their corners. */
  numbering?: number;
  /** A seed for a rotation, and about how far the body is moved, in its own sizes. */
  motion?: { seed: number; distance: number };
  /** The numbers that a length, a time and a stress of 1 become. */
  units?: { length: number; time: number; stress: number };
}

export const VIEWS = {
  numbering: seeds,
  motion: fc.record({ seed: seeds, distance: magnitudes(0, 3) }),
  units: fc.record({ length: magnitudes(-6, 6), time: magnitudes(-6, 10), stress: magnitudes(-6, 12) }),
};

export function randomRotation(dimension: number, random: () => number): Matrix {
  const { orthogonalMatrix: Q } = new QrDecomposition(Matrix.rand(dimension, dimension, { random }));
  return determinant(Q) > 0 ? Q : Q.mulColumn(0, -1);
}

/** A permutation of 0 … length − 1; without a source of randomness, the identity. */
export function permutation(length: number, random?: () => number): number[] {
  const keys = Array.from({ length }, () => random?.() ?? 0);
  return keys.map((_, k) => k).sort((a, b) => keys[a] - keys[b]);
}

/** Takes points, vectors and tensors from the body's own axes to a view's. */
export class Frame {
  readonly units: NonNullable<View["units"]>;
  readonly rotation: Matrix;
  private readonly shift: Float64Array;

  constructor(
    readonly dimension: number,
    { motion, units = { length: 1, time: 1, stress: 1 } }: View,
  ) {
    this.units = units;
    this.rotation = motion ? randomRotation(dimension, randomSource(motion.seed)) : Matrix.eye(dimension);
    this.shift = randomValues(dimension, motion?.seed ?? 0).map((share) => share * (motion?.distance ?? 0));
  }

  point(own: number[]): number[] {
    return this.vector(own).map((x, axis) => (x + this.shift[axis]) * this.units.length);
  }

  vector(own: number[]): number[] {
    return this.rotation.mmul(Matrix.columnVector(own)).to1DArray();
  }

  /** Of a symmetric tensor, which stays symmetric to the bit. */
  tensor(own: Matrix): Matrix {
    const turned = this.rotation.mmul(own).mmul(this.rotation.transpose());
    return Matrix.add(turned, turned.transpose()).div(2);
  }

  /** A formula for one of the body's own coordinates. */
  coordinate(axis: number): string {
    const terms = [...this.shift].map(
      (shift, k) => `${this.rotation.get(k, axis)} * (${"xyz"[k]} / ${this.units.length} - ${shift})`,
    );
    return `(${terms.join(" + ")})`;
  }
}
