import { type Location, Locator, valueAt } from "../fem/evaluate.js";
import type { Space } from "../fem/space.js";
import { largestMagnitude } from "../linalg/arrays.js";
import type { FieldModel } from "../models/biot-fields.js";
import { locate } from "../models/groups.js";
import type { State } from "../schemes/system.js";
import type { Fluids, Sample, Step } from "./results.js";

type Solution = Pick<State, "u" | "p">;
/** Where u is counted from the initial state, the total pressure needs the `whole` of it. */
type Shown = Solution & { whole?: Float64Array };

/** Reads a model's solutions at a case's probes, and at any other point. */
export class Probes {
  private locator?: Locator;
  private readonly named: [name: string, at: Location][];

  constructor(
    private readonly model: FieldModel,
    points: Record<string, number[]> = {},
  ) {
    this.named = Object.entries(points).map(([name, point]) => [name, this.locate(point, `probes.${name}`)]);
  }

  /** All points share one sampler, since making it takes a pass over the whole solution. */
  read(solution: Shown): Pick<Step<Fluids>, "probes" | "sample"> {
    const sampleAt = this.sampler(solution);
    return {
      probes: Object.fromEntries(this.named.map(([name, at]) => [name, sampleAt(at)])),
      sample: (point) => sampleAt(this.locate(point, "sample")),
    };
  }

  /** The largest probe value as a share of its field's largest, for the field where that is least. */
  share({ u, p }: Solution): number {
    const { displacement, pressure, flow, totalPressure } = this.model;
    const shareOf = (space: Space, field: Float64Array, components: number): number => {
      const watched = largestMagnitude(
        Float64Array.from(this.named.flatMap(([, at]) => valueAt(space, field, components, at))),
      );
      return watched === 0 ? 1 : watched / largestMagnitude(field);
    };
    return Math.min(
      shareOf(displacement, totalPressure?.without(u) ?? u, pressure.grid.dimension),
      ...flow.valuesIn(p).map((field) => shareOf(pressure, field, 1)),
    );
  }

  private locate(point: readonly number[], place: string): Location {
    return locate((this.locator ??= new Locator(this.model.pressure.grid)), point, place);
  }

  private sampler({ u, p, whole }: Shown): (at: Location) => Sample<Fluids> {
    const { displacement, pressure, flow, totalPressure, start } = this.model;
    const values = flow.valuesIn(p);
    const { reference } = flow.fields.at(-1)!.keys;
    const solved = start.isOrigin ? whole : u;
    const totalPressureIn = solved && totalPressure?.valuesOf(solved, values);
    return (at) => {
      const here = values.map((field) => valueAt(pressure, field, 1, at)[0]);
      return {
        displacement: valueAt(displacement, u, pressure.grid.dimension, at),
        pressure: flow.perFluid(here),
        ...(reference !== undefined && { temperature: reference + here.at(-1)! }),
        ...(totalPressureIn && { totalPressure: totalPressureIn(at.cell, at.lambda) }),
      };
    };
  }
}
