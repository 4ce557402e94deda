import { isHeat } from "../case/fields.js";
import type { BiotModel } from "../models/biot.js";
import type { FlowField } from "../models/flow-field.js";
import { type Points, Sampler } from "./tables.js";

/** Darcy's or Fourier's law for one stacked field, at the same points of every cell. */
export class Darcy {
  /** The drive ∇p − ρ g and the mobility times it, by point and axis, in the cell that was read last. */
  drive: Float64Array;
  readonly flux: Float64Array;
  private readonly sampler: Sampler;

  constructor(
    private readonly model: BiotModel,
    private readonly field: FlowField,
    points: Points,
  ) {
    this.sampler = new Sampler(model.pressure, 1, points);
    this.drive = this.flux = new Float64Array(points.length * model.pressure.grid.dimension);
  }

  /** Each cell's factor on the mobility at a displacement, if it varies. */
  factorsAt(u: Float64Array): Float64Array | undefined {
    return isHeat(this.field.keys) ? undefined : this.model.permeability?.factorsAt(u);
  }

  /** @param isChange Whether p is a difference of two states, in which gravity cancels. */
  read(p: Float64Array, cell: number, factors?: Float64Array, isChange = false): Float64Array {
    const { flux, field, model } = this;
    const { mobility, fluidDensity } = field.materials.of(cell);
    const d = model.pressure.grid.dimension;
    const drive = (this.drive = this.sampler.gradients(p, cell));
    const scale = field.unit * field.weight * (factors ? factors[cell] : 1);
    const { gravity } = model;
    for (let k = 0; gravity && !isChange && k < drive.length; k++) drive[k] -= fluidDensity * gravity[k % d];
    for (let at = 0; at < drive.length; at += d) {
      const x = scale * drive[at];
      const y = scale * drive[at + 1];
      const z = d === 3 ? scale * drive[at + 2] : 0;
      flux[at] = mobility[0] * x + mobility[3] * y + mobility[5] * z;
      flux[at + 1] = mobility[3] * x + mobility[1] * y + mobility[4] * z;
      if (d === 3) flux[at + 2] = mobility[5] * x + mobility[4] * y + mobility[2] * z;
    }
    return flux;
  }
}
