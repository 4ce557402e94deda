import type { Mesh } from "../mesh/mesh.js";

/** The solution at one point. */
export interface Sample {
  /** m, one entry per dimension. */
  displacement: number[];
  /** Pa. */
  pressure: number;
}

/** The solution on the mesh's own points and cells. Points that no cell uses hold 0. */
export interface Fields {
  /** m, `dimension` values per point. */
  displacement: Float64Array;
  /** Pa, one value per point. */
  pressure: Float64Array;
  /** Total stress, Pa, averaged over each cell: xx, yy, zz, xy, yz, xz, in 2D too. */
  stress: Float64Array;
  /** Darcy flux, m/s, `dimension` values per cell. */
  flux: Float64Array;
}

/** The solution at one time. It stays valid after the run. */
export interface Step {
  /** 0 for the initial state. */
  index: number;
  time: number;
  /** The mesh that was solved on, after scaling. */
  mesh: Mesh;
  probes: Record<string, Sample>;
  /** Computes the fields. A run that never asks does not pay for them. */
  fields(): Fields;
  /** The finite element solution at any point of the body. */
  sample(point: readonly number[]): Sample;
}

export interface Progress {
  /** Steps finished: 0 once the initial state is known. */
  step: number;
  steps: number;
  time: number;
  /** An estimate from the latest steps; undefined until there is one. */
  secondsLeft: number | undefined;
}

/** The scheme that ran, with every default filled in. */
export interface SchemeSummary {
  name: "iterative" | "semi-explicit" | "fixed-stress" | "implicit";
  order: number;
  /** Sweeps per step, K; null where the scheme iterates to a tolerance. */
  iterations: number | null;
  /** The coupling strength that the scheme was set up for; null where it needs none. */
  omega: number | null;
  relaxation?: "constant" | "chebyshev";
  /** The Lanczos estimate of the coupling strength, where one was made. */
  measuredOmega?: number;
}

/** What a run cost. */
export interface Work {
  elasticSolves: number;
  elasticIterations: number;
  flowSolves: number;
  flowIterations: number;
  /** Kernel launches on the device. */
  dispatches: number;
  /** Times that the host waited for scalars, and for whole fields, from the device. */
  scalarReads: number;
  fieldReads: number;
  /** The most memory that the backends held at once. */
  peakBytes: number;
}

/** What every run reports. It is plain data. */
export interface Summary {
  backend: "gpu" | "cpu";
  /** The GPU adapter's name, or a description of the CPU path. */
  adapter: string;
  unknowns: number;
  scheme: SchemeSummary;
  /** The final time. */
  time: number;
  /** `setup` ends with the initial state. `total` is all but reading the mesh and the time spent in `onStep`. */
  seconds: { read: number; setup: number; total: number };
  work: Work;
  /** Every notice and warning of the run. */
  notices: string[];
  /** True only under `allowDivergence`, when the run blew up: its numbers are then no solution. */
  diverged: boolean;
}

export interface Result extends Summary {
  /** At the final time. */
  probes: Record<string, Sample>;
  final: Step;
}
