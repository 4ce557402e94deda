import type { Mesh } from "../mesh/mesh.js";

/** A number, a formula in `x y z t`, or a function of place and time. In 2D, `z` is 0. */
export type Expression = number | string | ((x: number, y: number, z: number, t: number) => number);

export type MeshSource =
  /** A mesh file; `scale` multiplies its coordinates. */
  | { file: string; scale?: number }
  /** A box from the origin, with boundaries `xmin xmax ymin ymax zmin zmax`. */
  | { box: { size: number[]; cells: number[] } }
  | Mesh;

/** Give `lambda, mu` or `young, poisson`, and `biotModulus` or `storage`. Any consistent units; SI is shown. */
export interface Material {
  /** First Lamé parameter of the drained solid, Pa. */
  lambda?: number;
  /** Shear modulus, Pa. */
  mu?: number;
  /** Drained Young's modulus, Pa. */
  young?: number;
  /** Drained Poisson ratio. */
  poisson?: number;
  /** Biot–Willis coefficient. */
  alpha: number;
  /** Pa. */
  biotModulus?: number;
  /** The inverse of the Biot modulus, 1/Pa. May be 0. */
  storage?: number;
  /** Intrinsic permeability, m². */
  permeability: number;
  /** Dynamic viscosity of the fluid, Pa·s. */
  viscosity: number;
}

/** What is not set is free of traction and sealed. Where fixed values meet, the later entry wins. */
export interface Boundary {
  on: string | string[];
  /** m, per component; `null` leaves one free. */
  displacement?: (Expression | null)[];
  /** Total traction, Pa. */
  traction?: Expression[];
  /** A pressure pushing on the surface, Pa: traction = −normalLoad · n. */
  normalLoad?: Expression;
  /** Fixed pore pressure, Pa. */
  pressure?: Expression;
  /** Volume flux into the body, m/s. */
  inflow?: Expression;
  /** inflow = conductance · (pressure − p), with the conductance in m/(Pa·s). */
  robin?: { conductance: number; pressure: Expression };
}

export interface TimeSettings {
  /** The run starts at 0 and ends here, s. */
  end: number;
  steps: number;
}

export interface SchemeSettings {
  /** Default `auto`. */
  name?: "auto" | "iterative" | "semi-explicit" | "fixed-stress" | "implicit";
  /** Order in time. Default 2. */
  order?: 1 | 2;
  /** Order 2 starts with one coupled implicit Euler step, made of this many substeps. Default 1. */
  startSteps?: number;
  /** `iterative`: the sweeps per step, K. Default: the fewest that are safe for ω. */
  iterations?: number;
  /** `iterative`: the coupling strength ω, or `measured` for a Lanczos estimate. Default: the materials' bound. */
  omega?: number | "measured";
  /** `iterative`: one relaxation factor γ = 2/(2+ω), the default, or Chebyshev's sequence of them. */
  relaxation?: "constant" | "chebyshev";
  /** `iterative`, `semi-explicit`: `false` starts the sweeps from the last pressure, which costs order 2. */
  extrapolate?: boolean;
  /** `fixed-stress`: L as a multiple of α²/(λ + 2μ/d). */
  stabilization?: number;
  /** `implicit`: CG on the pressure's Schur complement, or MINRES on both fields. */
  method?: "schur" | "minres";
}

export interface SolverSettings {
  /** The error that each step's solves may leave, relative to the solution's change. Default 3e-5; 1e-5 up to 5 steps. */
  tolerance?: number;
  preconditioner?: "auto" | "jacobi" | "multigrid";
  /** Start each solve from the projection on earlier solutions. Default true; `false` saves memory. */
  recycle?: boolean;
}

/**
 * A linear Biot problem. Stress is positive in tension, pore pressure in compression, and 2D is plane strain.
 *
 *     −div(2μ ε(u) + λ div u I − α p I) = bodyForce
 *     ∂t(α div u + storage · p) − div((permeability / viscosity) ∇p) = source
 */
export interface Case {
  mesh: MeshSource;
  /** Displacement and pressure elements. Default: Taylor–Hood, `P2/P1`. */
  elements?: "P2/P1" | "P1/P1";
  /** Region name → material; `default` covers the rest. */
  materials: Record<string, Material>;
  boundaries?: Boundary[];
  /** N/m³, per component. */
  bodyForce?: Expression[];
  /** Fluid volume added per volume and time, 1/s: everywhere, or by region name (`default` covers the rest). */
  source?: Expression | Record<string, Expression>;
  /**
   * A pressure, with the displacement in equilibrium with it; the static solution for the data at t = 0;
   * or the instant response to the loads at t = 0. Default: `{ pressure: 0 }`.
   */
  initial?: { pressure: Expression } | "steady" | "undrained";
  time: TimeSettings;
  scheme?: SchemeSettings;
  solver?: SolverSettings;
  /** Name → point. */
  probes?: Record<string, number[]>;
}
