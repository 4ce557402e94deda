import { type Backend, type LinearOperator, SLICE_SPACING, type Vector } from "../../kernels/backend.js";

/** Several fields in one vector, so that a solver can treat a system of blocks like any other. */
export class Stack {
  readonly length: number;
  private readonly offsets: number[] = [];

  constructor(private readonly lengths: readonly number[]) {
    let end = 0;
    for (const length of lengths) {
      this.offsets.push(end);
      end += SLICE_SPACING * (Math.ceil(length / SLICE_SPACING) + 1);
    }
    this.length = end;
  }

  parts(backend: Backend, whole: Vector): Vector[] {
    return this.lengths.map((length, k) => backend.slice(whole, this.offsets[k], length));
  }

  /** An operator on the whole, from one that works on the parts. */
  operator(backend: Backend, apply: (x: Vector[], y: Vector[]) => void): LinearOperator {
    const { length } = this;
    return { rows: length, columns: length, apply: (x, y) => apply(this.parts(backend, x), this.parts(backend, y)) };
  }
}
