import type { Compile, SpaceTimeFunction } from "../case/expression.js";
import { type CaseField, fieldsOf } from "../case/fields.js";
import type { Case } from "../case/types.js";
// Through the main entry, so that the bundler need not cut its chunks apart, which would make them weigh more.
import { InputError } from "../index.js";
import { type Location, Locator } from "../fem/evaluate.js";
import { Facets } from "../fem/facets.js";
import { Grid } from "../fem/grid.js";
import { biotModel } from "../models/biot.js";
import { type Link, linksOf } from "../models/flow.js";
import { cellsByRegion, locate, requireComponents } from "../models/groups.js";
import { type CellMaterials, readMaterials } from "../models/materials.js";
import type { Inputs } from "../run/inputs.js";
import { type Surface, surfacesOf } from "./surfaces.js";

/** One fluid's data. */
export interface Network {
  keys: CaseField;
  /** The solid's part is the same in all networks. */
  materials: CellMaterials;
  /** Where they overlap, they add up. */
  sources: { cells: Uint32Array; value: SpaceTimeFunction }[];
  wells: { at: Location; point: readonly number[]; rate: SpaceTimeFunction }[];
  /** The pressure at t = 0, or what decides it. All networks are `undrained` or none. */
  initial: SpaceTimeFunction | "steady" | "undrained";
}

function refuseUnsupported(problem: Case): void {
  const { materials, initial } = problem;
  const start = typeof initial === "object" ? initial : {};
  const given = [
    ...(["elements", "formulation", "mass", "referenceTemperature", "adapt"] as const).map((key) => [
      key,
      problem[key],
    ]),
    ...(["effectiveStress", "totalStress"] as const).map((key) => [`initial.${key}`, start[key]]),
    ...Object.entries(materials).map(([name, own]) => [`materials.${name}.permeabilityLaw`, own.permeabilityLaw]),
  ].find(([, value]) => value !== undefined);
  if (given) throw new InputError(given[0] as string, "does not go with a discretization; remove one of the two");
}

/** A checked case on its mesh, before any space is chosen: what every further discretisation starts from. */
export class Posed {
  readonly grid: Grid;
  readonly facets: Facets;
  readonly networks: readonly Network[];
  readonly links: readonly Link[];
  readonly surfaces: ReadonlyMap<number, Surface>;
  /** The key path of each value on the surfaces, in the order of the case's boundaries. */
  readonly places = new Map<SpaceTimeFunction, string>();
  /** By axis. The weight, density · `gravity`, comes on top. */
  readonly bodyForce?: SpaceTimeFunction[];
  readonly gravity?: readonly number[];
  /** Whether displacements are counted from the initial state. */
  readonly isOrigin: boolean;
  readonly compile: Compile;
  private locator?: Locator;

  constructor(
    readonly problem: Case,
    private readonly inputs: Inputs,
  ) {
    refuseUnsupported(problem);
    const { mesh, compile } = inputs;
    this.compile = compile;
    const { bodyForce, gravity, initial, boundaries = [] } = problem;
    const grid = (this.grid = new Grid(mesh));
    const fields = fieldsOf(problem);
    const materials = readMaterials(grid, problem.materials, fields, compile);
    this.facets = new Facets(grid);
    this.surfaces = surfacesOf(this.facets, boundaries, fields, (expression, place) => {
      const value = compile(expression, place);
      this.places.set(value, place);
      return value;
    });
    this.networks = fields.map((keys, j) => ({
      keys,
      materials: materials.map((parts) => parts[j]),
      ...this.dataOf(keys, compile),
    }));
    this.links = linksOf(problem, grid, compile);
    if (bodyForce) requireComponents(bodyForce, grid.dimension, "bodyForce");
    if (gravity) requireComponents(gravity, grid.dimension, "gravity");
    this.bodyForce = bodyForce?.map((expression, c) => compile(expression, `bodyForce[${c}]`));
    this.gravity = gravity;
    this.isOrigin = initial === "equilibrium" || (typeof initial === "object" && initial.equilibrium === true);
  }

  locate(point: readonly number[], place: string): Location {
    return locate((this.locator ??= new Locator(this.grid)), point, place);
  }

  /** Throws an `InputError` unless the quasi-static problem has one solution. Returns where it only just has. */
  requireWellPosed(changes: Partial<Case> = {}): string[] {
    const problem: Case = { ...this.problem, ...changes, elements: "P1/P1", formulation: "displacement" };
    return biotModel(problem, this.inputs).cautions;
  }

  private dataOf(keys: CaseField, compile: Compile): Pick<Network, "sources" | "wells" | "initial"> {
    const { problem, grid } = this;
    const { pointSources = [], initial = {}, time } = problem;
    const [given, place] = [keys.read(problem, "source") ?? {}, keys.keyOf("source")];
    const byRegion = Object.entries(typeof given === "object" ? given : { default: given });
    const sources = cellsByRegion(
      grid,
      byRegion.map(([name]) => name),
      place,
    ).map((cells, k) => {
      const [name, expression] = byRegion[k];
      return { cells, value: compile(expression, typeof given === "object" ? `${place}.${name}` : place) };
    });
    const wells = pointSources.flatMap((source, k) => {
      const [rate, own] = [keys.read(source, "rate"), `pointSources[${k}]`];
      if (rate === undefined) return [];
      return {
        at: this.locate(source.at, `${own}.at`),
        point: source.at,
        rate: compile(rate, `${own}.${keys.keyOf("rate")}`),
      };
    });
    if (initial === "undrained") return { sources, wells, initial };
    const pressure =
      typeof initial === "string" || time === "steady" ? "steady" : (keys.read(initial, "pressure") ?? 0);
    return {
      sources,
      wells,
      initial: pressure === "steady" ? pressure : compile(pressure, `initial.${keys.keyOf("pressure")}`),
    };
  }
}
