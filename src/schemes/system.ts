import type { ElementOperator, OperatorData, SparseMatrix } from "../../kernels/operators.js";
import type { Digest } from "../linalg/digest.js";
import type { DefiniteProblem } from "../linalg/preconditioner.js";

/**
 * All that a scheme knows of a problem: no mesh, only
 *
 *     A u − Dᵀp = f(t)
 *     D u' + C p' + B p = g(t)
 *
 * Each equation holds on its field's free entries, and `impose` gives the others. p may stack several fields, such as
 * the pressures of networks and a temperature, in units that make their entries of C + L alike.
 */
export interface System {
  A: DefiniteProblem;
  /** Where u holds a total pressure beside the displacement. A's operator is then symmetric but indefinite. */
  totalPressure?: TotalPressure;
  /** The terms of a sum. The first is the fluid's flow through the cells, and its pattern holds those of the others. */
  B: readonly OperatorData[];
  /** How that first term depends on u, if it does. */
  permeability?: Permeability;
  C: OperatorData;
  D: OperatorData;
  Dt: OperatorData;
  /** A cheap stand-in for D A⁻¹ Dᵀ. It bounds it from above if `bounds` is given. */
  L: OperatorData;
  /** Whether its size has yet to be measured. */
  isLOnlyAShape?: boolean;
  /** What the fixed-stress split adds to C, where the user has given it in place of L. */
  stabiliser?: OperatorData;
  /** Where p stacks several fields: the field of each entry, and the one that is a temperature. */
  stack?: { count: number; fieldOf: Uint8Array; heat?: number };
  /** 1 on free entries of p; 0 on fixed ones. */
  freePressure: Float64Array;
  /** What the materials guarantee. */
  bounds?: {
    /** At least as large as every eigenvalue of C⁻¹ D A⁻¹ Dᵀ, and may be infinite. */
    omega: number;
    /** The same for E⁻¹ (D A⁻¹ Dᵀ + C − E), where E is C without its coupling of fluid and heat. */
    omegaApart?: number;
    /** The largest bulk modulus over the least shear modulus. */
    contrast: number;
  };
  unknowns: number;

  /** The result holds until the next call. */
  f(t: number): Float64Array;
  g(t: number): Float64Array;
  /** Writes the fixed entries for that time. */
  impose(t: number, fields: { u?: Float64Array; p?: Float64Array }): void;
  /** The size of the values that the user watches, as a share of their field's. Errors are judged against those. */
  watchedShare?: (fields: { u: Float64Array; p: Float64Array }) => number;
  /** The rates of some amounts, such as the fluid injected. Schemes integrate them as they do the fluid content. */
  rates?: (at: Omit<Solution, "content">) => Float64Array;
  storage(): Storage;
  /** The initial pressure as a function of time, where it is given as one. */
  pressureAt?: (t: number) => Float64Array;
  /** A pressure at every entry, or one of the two states that follow from the data at t = 0. */
  initial: Float64Array | "steady" | "undrained";
  /** Where that is given: the stacked fields that start from their static solution instead. */
  isSteady?: readonly boolean[];
}

/**
 * With the total pressure q = α p − λ div u, the solid's operator is [A₀, −Gᵀ; −G, −M], where A₀ holds the shear, G is the
 * divergence and M the mass matrix of 1/λ. D meets q alone, C holds α²/λ, and L is zero. `A.lower` belongs to A₀.
 */
export interface TotalPressure {
  /** The entries of u that hold q, in the order of `schur`'s nodes. Their unit makes its diagonal like that of A₀. */
  entries: Uint32Array;
  /** [A₀, 0; 0, M], in whose energy errors are judged. */
  energy: OperatorData;
  /** The mass matrix of 1/2μ + 1/λ, which stands in for M + G A₀⁻¹ Gᵀ. */
  schur: OperatorData;
  /** For each node of `schur`, a number that it shares with those that it is connected to: from 0, without gaps. */
  pieceOf: Uint32Array;
}

/** A factor in each cell on the first term of B, or that term as a function that only the host can call. */
export type Permeability =
  | {
      /** From u to the values that fix the dilation in each cell. */
      dilation: ElementOperator;
      /** From those to each cell's factor. It is not linear. */
      law: ElementOperator;
      /** The terms of g that the factor multiplies too. They have no input, and `g` holds them with a factor of 1. */
      seepage?: readonly ElementOperator[];
      /** The displacement whose dilation counts. */
      strained: (u: Float64Array) => Float64Array;
    }
  | { matrixAt: (u: Float64Array) => SparseMatrix };

/** What checkpoints need to know of a system. Stored files rely on it, so it may only ever gain parts. */
export interface Storage {
  /** The entries of each field, in the order in which they are stored. */
  u: Uint32Array;
  p: Uint32Array;
  /** Where u holds a total pressure: the factor with which each of those entries of u is stored. */
  uUnits?: Float64Array;
  /**
   * Where p stacks several fields: those that its entries list in turn, in equal shares. Each is stored times its
   * unit, and its content over it, so that files do not depend on the choice of units.
   */
  fields?: readonly { name: string; unit: number }[];
  /** Digests of all but the loads, under names for the user. */
  parts: Record<string, Digest>;
}

/** The fields at one time, in f64. Plain data that nothing changes later. */
export interface Solution {
  time: number;
  u: Float64Array;
  p: Float64Array;
  /** The fluid content D u + C p. On a fixed entry of p it is larger, by all that has drained there. */
  content: Float64Array;
}

export interface State extends Solution {
  /** The integrals of the system's `rates` since t = 0. */
  amounts: Float64Array;
  /** A formula for time derivatives at this state, Σ weight · solution. The initial state has none. */
  derivative: readonly { weight: number; of: Solution }[];
}
