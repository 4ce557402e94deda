import { type Location, Locator, valueAt } from "../fem/evaluate.js";
import type { Space } from "../fem/space.js";
import { largestMagnitude } from "../linalg/arrays.js";
import type { BiotModel } from "../models/biot.js";
import { locate } from "../models/groups.js";
import type { State } from "../schemes/system.js";
import type { Fluids, Sample } from "./results.js";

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

  read({ u, p }: Solution): Record<string, Sample<Fluids>> {
    const values = this.model.flow.valuesIn(p);
    return Object.fromEntries(this.named.map(([name, at]) => [name, this.sampleAt(u, values, at)]));
  }

  sample({ u, p }: Solution, point: readonly number[]): Sample<Fluids> {
    return this.sampleAt(u, this.model.flow.valuesIn(p), this.locate(point, "sample"));
  }

  /** The largest probe value as a share of its field's largest, for the field where that is least. */
  share({ u, p }: Solution): number {
    const { displacement, pressure, flow } = this.model;
    const shareOf = (space: Space, field: Float64Array, components: number): number => {
      const watched = largestMagnitude(
        Float64Array.from(this.named.flatMap(([, at]) => valueAt(space, field, components, at))),
      );
      return watched === 0 ? 1 : watched / largestMagnitude(field);
    };
    return Math.min(
      shareOf(displacement, u, pressure.grid.dimension),
      ...flow.valuesIn(p).map((field) => shareOf(pressure, field, 1)),
    );
  }

  private locate(point: readonly number[], place: string): Location {
    return locate((this.locator ??= new Locator(this.model.pressure.grid)), point, place);
  }

  private sampleAt(u: Float64Array, values: readonly Float64Array[], at: Location): Sample<Fluids> {
    const { displacement, pressure, flow } = this.model;
    const here = values.map((field) => valueAt(pressure, field, 1, at)[0]);
    const { reference } = flow.fields.at(-1)!.keys;
    return {
      displacement: valueAt(displacement, u, pressure.grid.dimension, at),
      pressure: flow.perFluid(here),
      ...(reference !== undefined && { temperature: reference + here.at(-1)! }),
    };
  }
}
