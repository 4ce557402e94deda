import { type AnyFields, ofNetwork } from "../run/quantities.js";
import type { Body } from "./geometry/body.js";
import { latest } from "./latest.js";
import { regionValues, sourceOf, type Values, valuesOf } from "./quantities.js";
import { deformationFactor, drawable, EMPTY, type Range, widened } from "./scales.js";
import type { Quantity, ViewSettings } from "./types.js";

/** The steps shown on one mesh: the values of the current one, and the extremes of all. */
export class Series {
  fields?: AnyFields;
  private readonly extremes = new Map<Quantity, Range>();

  constructor(private readonly body: Body) {}

  /** Takes note of the current step's extremes, even if it is never drawn. A mesh alone ends the series. */
  add(fields: AnyFields | undefined, settings: ViewSettings): void {
    this.fields = fields;
    if (fields) this.measure(fields, "displacement");
    else this.extremes.clear();
    this.values(settings);
  }

  /** With the name of its network, if the step has networks. */
  quantity({ quantity }: ViewSettings): ViewSettings["quantity"] {
    if (!this.fields || quantity === "regions") return "regions";
    return ofNetwork(quantity.split(":")[0], sourceOf(this.fields, quantity)?.network) as Quantity;
  }

  values(settings: ViewSettings): Values {
    const quantity = this.quantity(settings);
    return quantity === "regions" ? this.regions() : this.shown(this.fields!, quantity);
  }

  range(settings: ViewSettings): Range {
    const quantity = this.quantity(settings);
    if (quantity === "regions") return drawable([0, Math.max(0, Object.keys(this.body.mesh.regions).length - 1)]);
    if (settings.range !== "auto") return drawable(settings.range);
    this.values(settings);
    return drawable(this.extremes.get(quantity)!);
  }

  /** In the mesh's units. */
  get largestDisplacement(): number {
    return this.fields ? Math.max(0, this.extremes.get("displacement")![1]) : 0;
  }

  deformation({ deformation }: ViewSettings): number {
    return deformation === "auto" ? deformationFactor(this.largestDisplacement, this.body.size) : deformation;
  }

  private readonly regions = latest(() => regionValues(this.body.mesh));
  private readonly shown = latest((fields: AnyFields, quantity: Quantity) => this.measure(fields, quantity));

  private measure(fields: AnyFields, quantity: Quantity): Values {
    const values = valuesOf(fields, this.body.mesh.dimension, quantity);
    // Errors are shares of the solution so far, so those of the first steps would dwarf the rest.
    const before = /^\w+Error$/.test(quantity) ? undefined : this.extremes.get(quantity);
    this.extremes.set(quantity, widened(before ?? EMPTY, values, this.body.used));
    return values;
  }
}
