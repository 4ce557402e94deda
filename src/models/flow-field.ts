import { memo } from "../../kernels/memo.js";
import type { Compile } from "../case/expression.js";
import { type CaseField, isHeat } from "../case/fields.js";
import type { Boundary, Case, Expression } from "../case/types.js";
import { Locator } from "../fem/evaluate.js";
import { fluxLoad, type TensorField } from "../fem/flux-load.js";
import { Load, type Sampling } from "../fem/load.js";
import { cellPatch, wholePatch } from "../fem/patch.js";
import type { Fixing } from "../fem/restraints.js";
import type { Site } from "../fem/site.js";
import type { Space, SpaceTimeData } from "../fem/space.js";
import { cellsByRegion, locate } from "./groups.js";
import { type CellMaterials, mobilityTimes } from "./materials.js";

/**
 * One pressure, or the temperature counted from its reference, with its conditions and loads. All are in the
 * case's units: only the stacked system sees `unit` and `weight`.
 */
export class FlowField {
  readonly fixings: Fixing[] = [];
  readonly robin: { site: Site; conductance: number }[] = [];
  /** The terms of its right-hand side. A balance tells the next two apart. */
  readonly loads: Load[] = [];
  readonly sources: Load;
  /** The given part of what flows in, by boundary. */
  readonly inflows = new Map<string, Load>();
  /** The cells that hold point sources. */
  readonly wells: number[] = [];
  /** The factor on its equation. Dividing the heat equation by the reference temperature makes the system symmetric. */
  readonly weight: number;

  /** @param unit The value that an entry of 1 stands for. */
  constructor(
    readonly keys: CaseField,
    readonly materials: CellMaterials,
    readonly unit: number,
    private readonly spaces: { pressure: Space } & Sampling,
    private readonly compile: Compile,
  ) {
    this.sources = this.newLoad();
    this.weight = unit / (keys.reference ?? 1);
  }

  /** Compiles a value of the field itself. */
  compileValue(expression: Expression, place: string): SpaceTimeData {
    const [value, { reference }] = [this.compile(expression, place), this.keys];
    return reference === undefined ? value : { ...value, at: (x, y, z, t) => value.at(x, y, z, t) - reference };
  }

  addBoundary(boundary: Boundary, sites: readonly Site[], place: string): void {
    const { keys } = this;
    const [fixed, inflow, robin] = [
      keys.read(boundary, "pressure"),
      keys.read(boundary, "inflow"),
      keys.read(boundary, "robin"),
    ];
    if (fixed !== undefined) {
      const value = this.compileValue(fixed, `${place}.${keys.keyOf("pressure")}`);
      this.fixings.push(...sites.map((site) => ({ site, component: 0, value })));
    }
    for (const site of sites) {
      const through = (): Load => memo(this.inflows, site.name, () => this.newLoad());
      if (inflow !== undefined) through().add(site.patch, this.compile(inflow, `${place}.${keys.keyOf("inflow")}`));
      if (!robin || robin.conductance === 0) continue;
      const outside = `${place}.${keys.keyOf("robin")}.${isHeat(keys) ? "temperature" : "pressure"}`;
      this.robin.push({ site, conductance: robin.conductance });
      through().add(site.patch, this.compileValue(robin.pressure, outside), () => robin.conductance);
    }
  }

  /** Where regions overlap, their sources add up. */
  addSources(problem: Case): void {
    const { grid } = this.spaces.pressure;
    const [source, place] = [this.keys.read(problem, "source") ?? {}, this.keys.keyOf("source")];
    if (typeof source !== "object") return this.sources.add(wholePatch(grid), this.compile(source, place));
    const names = Object.keys(source);
    cellsByRegion(grid, names, place).forEach((cells, k) =>
      this.sources.add(cellPatch(grid, cells), this.compile(source[names[k]], `${place}.${names[k]}`)),
    );
  }

  addPointSources({ pointSources = [] }: Case): void {
    const { grid, element, cellNodes, nodesPerCell } = this.spaces.pressure;
    let locator: Locator | undefined;
    pointSources.forEach((source, k) => {
      const rate = this.keys.read(source, "rate");
      if (rate === undefined) return;
      const { cell, lambda } = locate((locator ??= new Locator(grid)), source.at, `pointSources[${k}].at`);
      const nodes = cellNodes.subarray(cell * nodesPerCell, (cell + 1) * nodesPerCell);
      const { at: value, variesInTime } = this.compile(rate, `pointSources[${k}].${this.keys.keyOf("rate")}`);
      const [x, y, z = 0] = source.at;
      this.sources.addAt(nodes, element.values(lambda), {
        at: (_x, _y, _z, t) => value(x, y, z, t),
        variesInSpace: false,
        variesInTime,
      });
      this.wells.push(cell);
    });
  }

  /** The flow that a fluid's own weight drives. */
  addGravity(gravity: readonly number[]): void {
    if (isHeat(this.keys)) return;
    const { pressure } = this.spaces;
    const seepage: TensorField = (cell, _, flux) => {
      const material = this.materials.of(cell);
      mobilityTimes(material, gravity).forEach((entry, axis) => (flux[axis] = material.fluidDensity * entry));
    };
    this.newLoad().addShape(fluxLoad(pressure, 1, seepage, pressure.grid.measures.keys()));
  }

  private newLoad(): Load {
    this.loads.push(new Load(this.spaces.pressure, 1, this.spaces));
    return this.loads.at(-1)!;
  }
}
