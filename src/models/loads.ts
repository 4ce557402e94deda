import { memo } from "../../kernels/memo.js";
import type { Compile } from "../case/expression.js";
import type { Case, Expression } from "../case/types.js";
import { Locator } from "../fem/evaluate.js";
import { fluxLoad, type TensorField } from "../fem/flux-load.js";
import { Load, ONE, sumOfLoads } from "../fem/load.js";
import { cellPatch, type Patch } from "../fem/patch.js";
import type { Space } from "../fem/space.js";
import { rangeOf } from "../index-arrays.js";
import { cellsByRegion, locate, requireComponents } from "./groups.js";
import { type CellMaterials, mobilityTimes } from "./materials.js";

/** The right-hand sides of Biot's equations, in the parts that a balance tells apart. */
export class Loads {
  /** All that acts on the solid, but for plates. Their forces count as reactions. */
  readonly force: Load;
  readonly sources: Load;
  /** The given part of what flows in, by boundary. */
  readonly inflows = new Map<string, Load>();
  /** The cells that hold point sources. */
  readonly wells: number[] = [];
  private readonly solid: Load[] = [];
  private readonly fluid: Load[] = [];

  constructor(
    private readonly spaces: { displacement: Space; pressure: Space; quadratic: () => Space },
    private readonly compile: Compile,
  ) {
    [this.force, this.sources] = [this.newForce(), this.newFlow()];
  }

  /** The two sums. Ask for them once all loads are there. */
  get totals(): Record<"f" | "g", (t: number) => Float64Array> {
    return { f: sumOfLoads(this.solid), g: sumOfLoads(this.fluid) };
  }

  get varyInTime(): boolean {
    return [...this.solid, ...this.fluid].some((load) => load.variesInTime);
  }

  newForce(): Load {
    const { displacement, quadratic } = this.spaces;
    this.solid.push(new Load(displacement, displacement.grid.dimension, quadratic));
    return this.solid.at(-1)!;
  }

  inflowThrough(name: string): Load {
    return memo(this.inflows, name, () => this.newFlow());
  }

  addForce(patch: Patch, components: readonly Expression[], place: string): void {
    requireComponents(components, this.spaces.pressure.grid.dimension, place);
    components.forEach((expression, axis) =>
      this.force.add(patch, this.compile(expression, `${place}[${axis}]`), (_, c) => (c === axis ? 1 : 0)),
    );
  }

  /** Adds a case's body force and sources. Where regions overlap, their sources add up. */
  addVolumeLoads({ bodyForce, source = {} }: Case): void {
    const { grid } = this.spaces.pressure;
    if (bodyForce) this.addForce(this.everywhere(), bodyForce, "bodyForce");
    if (typeof source !== "object") return this.sources.add(this.everywhere(), this.compile(source, "source"));
    const names = Object.keys(source);
    cellsByRegion(grid, names, "source").forEach((cells, k) =>
      this.sources.add(cellPatch(grid, cells), this.compile(source[names[k]], `source.${names[k]}`)),
    );
  }

  addPointSources({ pointSources = [] }: Case): void {
    const { grid } = this.spaces.pressure;
    let locator: Locator | undefined;
    pointSources.forEach(({ at, rate }, k) => {
      const { cell, lambda } = locate((locator ??= new Locator(grid)), at, `pointSources[${k}].at`);
      const corners = grid.cells.subarray(cell * lambda.length, (cell + 1) * lambda.length);
      const { at: value, variesInTime } = this.compile(rate, `pointSources[${k}].rate`);
      const [x, y, z = 0] = at;
      this.sources.addAt(corners, lambda, {
        at: (_x, _y, _z, t) => value(x, y, z, t),
        variesInSpace: false,
        variesInTime,
      });
      this.wells.push(cell);
    });
  }

  /** The weight of the body, and the flow that the fluid's own weight drives. */
  addGravity(gravity: readonly number[], materials: CellMaterials): void {
    const { pressure } = this.spaces;
    requireComponents(gravity, pressure.grid.dimension, "gravity");
    const body = this.everywhere();
    this.force.add(body, ONE, (cell, c) => materials.of(cell).density * gravity[c]);
    const seepage: TensorField = (cell, _, flux) => {
      const material = materials.of(cell);
      mobilityTimes(material, gravity).forEach((entry, axis) => (flux[axis] = material.fluidDensity * entry));
    };
    this.newFlow().addShape(fluxLoad(pressure, 1, seepage, body.cells));
  }

  private newFlow(): Load {
    this.fluid.push(new Load(this.spaces.pressure, 1, this.spaces.quadratic));
    return this.fluid.at(-1)!;
  }

  private everywhere(): Patch {
    const { grid } = this.spaces.pressure;
    return cellPatch(grid, rangeOf(0, grid.cellCount));
  }
}
