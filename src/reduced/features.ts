// Each part of a system is linear in its features: the materials' coefficients, and the values of the case's formulas.
// Those of a small sample of cells and points tell the others, and cost the same however large the mesh is.
import { memo } from "../../kernels/memo.js";
import type { Compile } from "../case/expression.js";
import type { ResolvedMaterial } from "../case/material.js";
import type { Case } from "../case/types.js";
import { Grid } from "../fem/grid.js";
import { linearSpace, quadraticSpace } from "../fem/space.js";
import type { Mesh } from "../mesh/mesh.js";
import { complianceEntry, storageEntry } from "../models/capacities.js";
import { Flow } from "../models/flow.js";
import { mobilityTimes } from "../models/materials.js";
import { type Start, startOf } from "../models/start.js";
import { type Leaf, leavesOf } from "./leaves.js";
import type { Part } from "./projection.js";

export interface Sample {
  /** Loose cells, material after material, with a region for each but the default. */
  mesh: Mesh;
  /** The materials that some cell has, and how many of these cells. */
  materials: [name: string, count: number][];
  /** By a leaf's place, x, y, z of the points at which it is read. Without any, it is read at the origin. */
  points: Record<string, Float64Array>;
}

/** Values of one kind and unit. Stored models rely on the order of groups and values. */
export type Group = ArrayLike<number>;

const ORIGIN = new Float64Array(3);
const CONDUCTANCE = /\.(robin|convection)\b.*\.(conductance|coefficient)$/;
const grids = new WeakMap<Sample, Grid>();

/** The coefficients that enter each matrix, cell by cell and in the case's units. */
export function coefficientsOf(flow: Flow, problem: Case): Record<Part, ((cell: number) => number)[]> {
  const { fields, capacities, links } = flow;
  const { gravity = [], mass } = problem;
  const ofSolid = (read: (material: ResolvedMaterial) => number) => (cell: number) =>
    read(fields[0].materials.of(cell));
  const ofEach = (read: (material: ResolvedMaterial) => number): ((cell: number) => number)[] =>
    fields.map((field) => (cell) => read(field.materials.of(cell)));
  const ofPairs = (entry: typeof storageEntry): ((cell: number) => number)[] =>
    fields.flatMap((second, j) =>
      fields
        .slice(0, j + 1)
        .map((first, i) => (cell: number) => entry(capacities.of(cell), i, j) / (first.unit * second.unit)),
    );
  return {
    A: [ofSolid(({ lambda }) => lambda), ofSolid(({ mu }) => mu)],
    B: [
      ...[0, 1, 2, 3, 4, 5].flatMap((k) => ofEach(({ mobility }) => mobility[k])),
      ...links.map((link) => (cell: number) => link.coefficient[cell]),
    ],
    C: [...ofPairs(storageEntry), ...(mass === "lumped" ? ofPairs(complianceEntry) : [])],
    D: ofEach(({ alpha }) => alpha),
    L: ofPairs(complianceEntry),
    stabiliser: [],
    loads: gravity.flatMap((pull, axis) => [
      ofSolid(({ density }) => density * pull),
      ...ofEach((material) => material.fluidDensity * mobilityTimes(material, gravity)[axis]),
    ]),
    start: [],
  };
}

/** A checked case, as the sample sees it. */
export class Features {
  readonly flow: Flow;
  readonly start: Start;
  private readonly still: Record<Part, Group[]>;
  private readonly leaves: (Leaf & { at: (time: number) => Group })[];

  constructor(sample: Sample, problem: Case, compile: Compile) {
    const grid = memo(grids, sample, () => new Grid(sample.mesh));
    const materials = Object.fromEntries(sample.materials.map(([name]) => [name, problem.materials[name]]));
    const pressure = linearSpace(grid);
    const flow = new Flow({ ...problem, materials }, { pressure, quadratic: () => quadraticSpace(grid) }, compile);
    const start = startOf(problem, pressure, flow, compile);
    [this.flow, this.start] = [flow, start];

    let next = 0;
    const regions = sample.materials.map(([, count]) => [...grid.gridCell.subarray(next, (next += count))]);
    const byRegion = (read: (cell: number) => number): Group[] => regions.map((cells) => cells.map(read));
    const groups = Object.entries(coefficientsOf(flow, problem)).map(([part, reads]) => [
      part,
      reads.flatMap(byRegion),
    ]);
    const still = (this.still = Object.fromEntries(groups) as Record<Part, Group[]>);

    this.leaves = leavesOf(problem).map((leaf) => ({ ...leaf, at: readerOf(leaf, sample, compile) }));
    const { initial, scheme } = problem;
    still.B.push(...this.leaves.filter(({ place }) => CONDUCTANCE.test(place)).map(({ at }) => at(0)));
    // Temperatures are counted from their reference.
    still.loads.push([1]);
    still.start.push([1]);
    if (typeof initial === "object" && initial.totalStress && typeof start.state !== "string") {
      const values = flow.valuesIn(start.state);
      still.loads.push(...byRegion((cell) => flow.borneIn(cell, values)));
    }
    const added = scheme?.stabilization;
    if (typeof added === "object") still.stabiliser.push([added.pressure], [added.temperature]);
  }

  of(part: Part, time: number): Group[] {
    const { still, leaves, start } = this;
    const isInitial = ({ place }: Leaf): boolean => place.startsWith("initial");
    if (part === "loads") return [...still.loads, ...leaves.map((leaf) => leaf.at(isInitial(leaf) ? 0 : time))];
    if (part !== "start") return still[part];
    return [...still.start, ...leaves.filter(isInitial).map(({ at }) => at(start.pressureAt ? time : 0))];
  }
}

function readerOf({ place, expression, factor }: Leaf, { points }: Sample, compile: Compile): (time: number) => Group {
  const { at, variesInSpace, variesInTime } = compile(expression, place);
  // A formula in space without points is one that later conditions overrule everywhere.
  const where = points[place] ?? (variesInSpace ? new Float64Array() : ORIGIN);
  const read = (time: number): Group => {
    const values = new Float64Array(where.length / 3);
    for (let k = 0; k < values.length; k++)
      values[k] = factor * at(where[3 * k], where[3 * k + 1], where[3 * k + 2], time);
    return values;
  };
  let constant: Group | undefined;
  return variesInTime ? read : () => (constant ??= read(0));
}
