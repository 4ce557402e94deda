import type { Several } from "../case/ranges.js";
import type { TimeStage } from "../case/settings.js";
import type { Matrix, TimeVector } from "../models/given-arrays.js";
import type { Noise } from "./random/noise.js";
import type { ParabolicScheme } from "./schemes/choose.js";

/** c(t, u) = 0, in place of B u = g. Its force is (∂c/∂u)ᵀλ. */
export interface NonlinearConstraint {
  value: (t: number, u: Float64Array) => ArrayLike<number>;
  /** ∂c/∂u, of full row rank. It is part of the equation, so it must be exact. */
  jacobian: (t: number, u: Float64Array) => Matrix;
}

/** M p' + A p + Bᵀλ = f(t, p) on a surface, with the multiplier λ of the body's equation. */
export interface SurfaceProblem extends Pick<ParabolicProblem, "M" | "A" | "f" | "jacobian" | "initial"> {
  B: Matrix;
}

/** How the equations of a step are solved. */
export interface ParabolicSolver {
  /** `direct` is a sparse LU in f64 on the CPU. `auto`, the default, takes it for small systems, unless a GPU is asked for. */
  method?: "auto" | "direct" | "iterative";
  /** The error that a step's solves may leave, as a share of the step's change. Default 1e-12 if direct, else 1e-8. */
  tolerance?: number;
}

/** M u' + A u + Bᵀλ = f(t, u), B u = g(t), from t = 0, in any consistent units. */
export interface ParabolicProblem {
  /** It may be singular or nonsymmetric. Default: the identity. */
  M?: Matrix;
  /** It may be nonsymmetric. Default 0. */
  A?: Matrix;
  /** Of full row rank. Default: no constraint. */
  B?: Matrix;
  /** A function that declares only `t` is not given `u`, and makes the problem linear. Default 0. */
  f?: ArrayLike<number> | ((t: number, u: Float64Array) => ArrayLike<number>);
  /** ∂f/∂u. Default: finite differences. */
  jacobian?: (t: number, u: Float64Array) => Matrix;
  /** Default 0. */
  g?: TimeVector;
  /** g', for the scheme `exponential`. Default: from values of g within each step. */
  gRate?: TimeVector;
  constraint?: NonlinearConstraint;
  /** u(0). A function of time also supplies the first steps of a scheme with `start: "given"`. */
  initial: TimeVector;
  /** A second equation, for unknowns p that follow u in every step. The constraint is then B u + surface.B p = g. */
  surface?: SurfaceProblem;
  time: TimeStage | Several<TimeStage>;
  /** Default: Radau IIA with two stages. */
  scheme?: ParabolicScheme;
  solver?: ParabolicSolver;
  /** Randomises the scheme. */
  noise?: Noise;
}
