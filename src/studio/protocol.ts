// What passes between the page and its workers. All of it survives a structured clone.
import type { Mesh } from "../mesh/mesh.js";
import type { ReduceOptions, ReduceProgress, Values } from "../reduced/index.js";
import type { RunOptions } from "../run/options.js";
import type { AnyFields } from "../run/quantities.js";
import type { Balance, Fluids, Progress, Sample, Summary } from "../run/results.js";
import type { Range } from "../sweep/ranges.js";
import type { Quantity } from "../viewer/types.js";

/** By name, without folders. */
export type FileSet = ReadonlyMap<string, Uint8Array>;
export type Points = ReadonlyMap<string, readonly number[]>;

export interface CaseSource {
  name: string;
  text: string;
}

/** An error as plain data. Lines and columns are those of the case, and count from 1. */
export interface Failure {
  message: string;
  line?: number;
  column?: number;
  /** The file whose absence is the cause. */
  missingFile?: string;
}

/** What can be known of a case without running it. */
export interface Inspection {
  failure?: Failure;
  notices: string[];
  probes?: Points;
  /** Equal keys mean equal meshes, while the files that were used stay the same. */
  meshKey?: string;
  /** Left out if the page has it already, or if it is too large to build unasked. */
  mesh?: Mesh;
  /** The files that the case names, with their companions. */
  usedFiles: string[];
}

export interface Job extends CaseSource {
  files: FileSet;
  /** The case's mesh with its selections, to save reading it again. */
  mesh?: Mesh;
  backend: RunOptions<never>["backend"];
  /** The gallery's case that this one was edited from. */
  original?: CaseSource;
}

export interface Plan {
  frames: number;
  end: number;
  spansDecades: boolean;
  isSteady: boolean;
  refined?: Mesh;
}

export type Training = Required<Pick<ReduceOptions, "parameters" | "samples" | "checks">>;

/** What the page knows of a reduced model. */
export interface ModelInfo {
  parameters: Record<string, Range>;
  /** The values that the sliders start at. */
  start: Values;
  /** By field. */
  modes: Map<string, number>;
  errors?: Values;
  notices: string[];
  mesh: Mesh;
  probes: Points;
  times: number[];
  plan: Plan;
}

export type RunEvent =
  | { kind: "plan"; plan: Plan }
  | { kind: "training"; progress: ReduceProgress }
  | { kind: "progress"; progress: Progress; isKept: boolean }
  | { kind: "notice"; message: string };

/** A step that was kept. */
export interface Frame {
  fields: AnyFields;
  balance?: Balance<Fluids>;
}

export interface Trace {
  /** One per frame. Absent if the point lies outside the body. */
  samples?: Sample<Fluids>[];
  /** If one was asked for, a quantity in the cell that holds the point: one value per frame. */
  inCell?: { quantity: Quantity; values: number[] };
  /** A smooth curve over the whole run, and its values at the frames. */
  exact?: { times: number[]; samples: Sample[]; atFrames: Sample[] };
}

export interface Methods {
  setFiles(files: FileSet): void;
  inspect(source: CaseSource, options: { knownKey?: string; anySize: boolean }): Promise<Inspection>;
  starterFor(meshName: string): Promise<string>;

  solve(job: Job): Promise<Summary>;
  setPaused(isPaused: boolean): void;
  cancel(): void;
  frame(index: number, withBalance: boolean): Frame;
  traces(points: Points, ofCells?: Quantity): Map<string, Trace>;
  vtu(index: number): { step: number; bytes: Uint8Array };
  probesCsv(points: Points): string;
  balanceCsv(): string;

  loadModel(name: string, bytes: Uint8Array): Promise<ModelInfo>;
  trainModel(job: Job, training: Training): Promise<ModelInfo>;
  /** Solves the model, whose steps then take the place of a run's. Returns the warnings. */
  setValues(values: Values): Promise<string[]>;
  saveModel(): Uint8Array;
}

export type Request = { id: number; method: keyof Methods; args: unknown[] };
export type Reply = { id: number; value: unknown } | { id: number; failure: Failure } | { event: RunEvent };
