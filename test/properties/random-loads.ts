import { Matrix } from "ml-matrix";
import type { Case } from "porogpu";
import { randomSource } from "../support/distorted-mesh.js";
import type { Frame } from "./frames.js";
import type { Recipe } from "./recipes.js";

/** Where the stages end, by their number. The table jumps at one of those times. */
export const STAGE_ENDS = [[], [1], [0.25, 1], [0.05, 0.25, 1]];

/** Formulas for loads and boundary values, in a frame's axes and units. */
export class RandomLoads {
  private readonly shapes: () => number;
  private readonly sets: (() => number)[];

  /** @param weights Of independent sets of amplitudes. The loads are linear in these. */
  constructor(
    private readonly recipe: Recipe,
    private readonly frame: Frame,
    private readonly weights: readonly number[],
  ) {
    this.shapes = randomSource(recipe.seed + 2);
    this.sets = weights.map((_, k) => randomSource(recipe.seed + 3 + k));
  }

  get tables(): Case["tables"] {
    // prettier-ignore
    const rows = [[0, 0.3], [0.13, 1], [0.25, 0.8], [0.25, -0.4], [0.77, 0.6]].map(([t, value]) => [t * this.frame.units.time, value]);
    return { ramps: rows, levels: { rows: rows.toSpliced(2, 1), interpolation: "step" } };
  }

  constantVector(unit: number): number[] {
    return this.frame.vector(Array.from({ length: this.frame.dimension }, () => this.amplitude(unit)));
  }

  ofTime(unit: number): string {
    return `${this.amplitude(unit)} * ${this.history()}`;
  }

  ofPlace(unit: number): string {
    return `${this.amplitude(unit)} * ${this.profile()}`;
  }

  scalar(unit: number): string {
    return `${this.ofPlace(unit)} * ${this.history()}`;
  }

  vector(unit: number): string[] {
    const shape = `${this.profile()} * ${this.history()}`;
    return this.constantVector(unit).map((component) => `${component} * ${shape}`);
  }

  stress(unit: number): Record<string, string> {
    const { dimension: d } = this.frame;
    const half = Matrix.rand(d, d, { random: () => this.amplitude(unit / 2) });
    const [tensor, shape] = [this.frame.tensor(Matrix.add(half, half.transpose())), this.profile()];
    const stress: Record<string, string> = { zz: this.ofPlace(unit) };
    for (let i = 0; i < d; i++)
      for (let j = i; j < d; j++) stress["xyz"[i] + "xyz"[j]] = `${tensor.get(i, j)} * ${shape}`;
    return stress;
  }

  private amplitude(unit: number): number {
    return unit * this.weights.reduce((sum, weight, k) => sum + weight * this.sets[k](), 0);
  }

  private profile(): string {
    const phases = Array.from(
      { length: this.frame.dimension },
      (_, k) => `${3 * this.shapes()} * ${this.frame.coordinate(k)}`,
    );
    return `(1 + 0.5 * sin(${phases.join(" + ")}))`;
  }

  private history(): string {
    const wave = `cos(${(6 * this.shapes()) / this.frame.units.time} * t + ${this.shapes()})`;
    return { smooth: wave, sudden: "(0.2 + (t > 0))", table: "ramps(t)", stepTable: `levels(t) * ${wave}` }[
      this.recipe.history
    ];
  }
}
