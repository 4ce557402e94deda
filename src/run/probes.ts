import { type Location, Locator, valueAt } from "../fem/evaluate.js";
import { largestMagnitude } from "../linalg/arrays.js";
import type { BiotModel } from "../models/biot.js";
import { locate } from "../models/groups.js";
import type { State } from "../schemes/system.js";
import type { Sample } from "./results.js";

type Solution = Pick<State, "u" | "p">;

/** Reads a model's solutions at a case's probes, and at any other point. */
export class Probes {
  private locator?: Locator;
  private readonly named: [name: string, at: Location][];

  constructor(
    private readonly model: BiotModel,
    points: Record<string, number[]> = {},
  ) {
    this.named = Object.entries(points).map(([name, point]) => [name, this.locate(point, `probes.${name}`)]);
  }

  read(solution: Solution): Record<string, Sample> {
    return Object.fromEntries(this.named.map(([name, at]) => [name, this.sampleAt(solution, at)]));
  }

  sample(solution: Solution, point: readonly number[]): Sample {
    return this.sampleAt(solution, this.locate(point, "sample"));
  }

  /** The largest probe value as a share of its field's largest, for the field where that is least. */
  share(solution: Solution): number {
    const samples = Object.values(this.read(solution));
    const shareOf = (values: number[], field: Float64Array): number =>
      values.some((value) => value !== 0) ? largestMagnitude(Float64Array.from(values)) / largestMagnitude(field) : 1;
    return Math.min(
      shareOf(
        samples.flatMap(({ displacement }) => displacement),
        solution.u,
      ),
      shareOf(
        samples.map(({ pressure }) => pressure),
        solution.p,
      ),
    );
  }

  private locate(point: readonly number[], place: string): Location {
    return locate((this.locator ??= new Locator(this.model.pressure.grid)), point, place);
  }

  private sampleAt({ u, p }: Solution, at: Location): Sample {
    const { displacement, pressure } = this.model;
    return {
      displacement: valueAt(displacement, u, pressure.grid.dimension, at),
      pressure: valueAt(pressure, p, 1, at)[0],
    };
  }
}
