import type { OperatorData, Pattern, SparseMatrix } from "./operators.js";
import type { VectorKernel } from "./vector-kernel.js";

export type Precision = "f32" | "f64";

/** Something that holds memory on a backend. */
export interface Resource {
  /** Frees it early. Disposing of the backend frees whatever is left. */
  release(): void;
}

/** Values on a backend, which only that backend can read or change. */
export interface Vector extends Resource {
  readonly length: number;
}

/** A few named numbers that stay on the device between kernels. They start at zero. */
export interface Scalars<Name extends string> extends Resource {
  readonly names: readonly Name[];
}

/**
 * Anything that one applies: a form, a sparse matrix, a multigrid cycle, a Krylov solver.
 * `Done` is void where applying only records work, and a promise where the host must wait for the device.
 */
export interface LinearOperator<Done = void> {
  readonly rows: number;
  readonly columns: number;
  /** Overwrites y with the operator's product with x. The two must be different vectors. */
  apply(x: Vector, y: Vector): Done;
}

/** Slices start at multiples of this many values, and as many after their end are left unused. */
export const SLICE_SPACING = 4096;

export interface Counters {
  dispatches: number;
  scalarReads: number;
  fieldReads: number;
  peakBytes: number;
}

/**
 * A device that holds vectors and runs kernels on them. Calls take effect in the order in which they are made,
 * and only reading waits. The backend owns all that it hands out.
 */
export interface Backend {
  readonly precision: Precision;
  /** True where a read stalls a queue, so that iterations are best recorded in batches. */
  readonly queued: boolean;
  readonly counters: Counters;

  /** A vector of zeros. */
  vector(length: number): Vector;
  /** A view of part of a vector. No kernel may take two slices of one vector if it sets either. */
  slice(vector: Vector, offset: number, length: number): Vector;
  scalars<Name extends string>(names: readonly Name[]): Scalars<Name>;
  /**
   * `scale` times the given operator; the product is formed in f64, before any rounding.
   * @param factors For an element operator: a factor on each cell's contribution, read at every application.
   * It stays the caller's, and must not be the vector that the operator overwrites.
   */
  operator(data: OperatorData, scale?: number, factors?: Vector): LinearOperator & Resource;

  /** Runs a vector kernel, on scalars that were made with its names. A vector that it sets must not be passed under a second name. */
  run<V extends string, S extends string, C extends string>(
    kernel: VectorKernel<V, S, C>,
    vectors: Record<NoInfer<V>, Vector>,
    constants?: Record<NoInfer<C>, number>,
    scalars?: Scalars<NoInfer<S>>,
  ): void;
  /**
   * Kernels and operators are skipped while the first scalar of `gate` is not positive, until the next call.
   * The device decides, so the host can record iterations without knowing whether they will be needed.
   */
  skipUnless(gate: Scalars<string> | undefined): void;

  /** Sets the vector to `scale` times the values. */
  write(vector: Vector, values: Float64Array, scale?: number): void;
  /** The vector's values, in the given array or a new one. */
  read(vector: Vector, into?: Float64Array): Promise<Float64Array>;
  readScalars<Name extends string>(scalars: Scalars<Name>): Promise<Record<Name, number>>;

  dispose(): void;
}

/** The f64 backend that holds a run's state and sets its solvers up. */
export interface Host extends Backend {
  /** The values of a vector, without a copy. The view is void after the next allocation. */
  view(vector: Vector): Float64Array;
  /** The values of the product of two matrices of full blocks, on its known pattern. */
  productValues(a: SparseMatrix, b: SparseMatrix, pattern: Pattern): Float64Array;
}

/** Awaited at every read: the place where a long computation lets other tasks run, or is aborted. */
export type Pause = () => Promise<void> | undefined;
