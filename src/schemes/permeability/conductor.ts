import type { Backend, LinearOperator, Vector } from "../../../kernels/backend.js";
import type { OperatorData } from "../../../kernels/operators.js";

/** The first term of B, where it depends on u. Operators and vectors are in `Units`, and B's holds their time. */
export interface Conductor {
  /** The term at the latest displacement. */
  on(backend: Backend): LinearOperator;
  /** Evaluates it in f64, for both backends. */
  moveTo(u: Float64Array): void;
  /** After `moveTo`: its data, and some sizes of its parts, by which to tell how far it has drifted. */
  data(): OperatorData;
  sizes(): Float64Array;
  /** After `moveTo`: what g then holds beyond its value at rest, in the system's own units. */
  extraSource?(): Promise<Float64Array | undefined>;
  /**
   * Moves on to the displacement of `moveTo` plus `size` · du, on the backend that holds du.
   * Sets y to what that adds to B p − g / size.
   */
  shift(backend: Backend, du: Vector, size: number, p: Vector, y: Vector): Promise<void>;
}

/** Whether two lists of a conductor's sizes differ nowhere by more than a factor. */
export function isWithin(factor: number, sizes: Float64Array, others: Float64Array): boolean {
  return sizes.every((size, k) => size <= factor * others[k] && others[k] <= factor * size);
}
