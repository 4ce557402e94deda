// Chooses the cells and the points at which features are read.
import { memo } from "../../kernels/memo.js";
import type { Compile } from "../case/expression.js";
import type { Case, Expression } from "../case/types.js";
import type { Grid } from "../fem/grid.js";
import { appendTo, rangeOf, selectRows } from "../index-arrays.js";
import type { Mesh } from "../mesh/mesh.js";
import { biotModel } from "../models/biot.js";
import { Flow } from "../models/flow.js";
import { spacesOf } from "../models/spaces.js";
import type { Inputs } from "../run/inputs.js";
import { coefficientsOf, type Sample } from "./features.js";
import { fixedValuesAt } from "./fields.js";
import { pivotsOf, timesOfTrial } from "./interpolation.js";
import { leavesOf } from "./leaves.js";
import { ifValid } from "./reducible.js";

/** How many are spread over the values that occur, and how many over all, for each material and each formula. */
const CELLS = { byValue: 24, evenly: 6 };
const POINTS = { byValue: 40, evenly: 40 };

type Reader = (item: number) => number;

/** With the first and the last. */
export function spread<Item>(items: readonly Item[], count: number): Item[] {
  if (items.length <= count) return [...items];
  return Array.from({ length: count }, (_, k) => items[Math.round((k * (items.length - 1)) / (count - 1))]);
}

/**
 * Goes by what the items hold in two cases, by how that changes between them, and by the pivots of all trials. An even
 * spread would miss a small inclusion or a narrow source, and two cases one that acts only at some values or times.
 */
function varied(items: number[], [first, second]: Reader[], pivots: number[], counts: typeof CELLS): number[] {
  const byValue = [first, (item: number) => second(item) - first(item)].flatMap((valueOf) => {
    const holders = new Map(items.map((item) => [Math.fround(valueOf(item)), item]));
    const values = [...holders.keys()].sort((a, b) => a - b);
    return spread(values, counts.byValue).map((value) => holders.get(value)!);
  });
  return [...new Set([...byValue, ...pivots, ...spread(items, counts.evenly)])];
}

function looseCells({ mesh, meshCell, cellCount }: Grid, byMaterial: [string, number[]][]): Mesh {
  const { dimension, plane, cellData = {} } = mesh;
  const chosen = Uint32Array.from(
    byMaterial.flatMap(([, cells]) => cells),
    (cell) => meshCell[cell],
  );
  const corners = selectRows(mesh.cells, dimension + 1, chosen);
  let next = 0;
  const regions = byMaterial.map(([name, { length }]) => [name, rangeOf(next, (next += length))] as const);
  return {
    dimension,
    points: selectRows(mesh.points, dimension, corners),
    cells: rangeOf(0, corners.length),
    regions: Object.fromEntries(regions.filter(([name]) => name !== "default")),
    boundaries: {},
    cellData: Object.fromEntries(
      Object.entries(cellData).map(([name, values]) => [name, selectRows(values, values.length / cellCount, chosen)]),
    ),
    ...(plane && { plane }),
  };
}

/** One number for all that a cell holds, with unequal weights, so that no change cancels another. */
function blendOf(flow: Flow, problem: Case): Reader {
  const reads = Object.values(coefficientsOf(flow, problem)).flat();
  return (cell) => reads.reduce((sum, read, n) => sum + Math.log(Math.abs(read(cell)) || 1) / (n + Math.PI), 0);
}

function* blendsOf(trials: Case[], grid: Grid, compile: Compile): Generator<Float64Array> {
  const spaces = spacesOf(trials[0], grid);
  for (const problem of trials) {
    for (const blend of ifValid(() => blendOf(new Flow(problem, spaces, compile), problem)))
      yield grid.measures.map((_, cell) => blend(cell));
  }
}

/** A leaf's points among `all`, which holds x, y, z of each. */
function pointsOf(
  all: number[],
  place: string,
  formulas: Record<"two" | "tried", Expression[]>,
  times: readonly number[],
  compile: Compile,
): Float64Array {
  const items = [...rangeOf(0, all.length / 3)];
  const readerOf = (expression: Expression): { at: (n: number, t: number) => number; when: readonly number[] } => {
    const { at, variesInTime } = compile(expression, place);
    return { at: (n, t) => at(all[3 * n], all[3 * n + 1], all[3 * n + 2], t), when: variesInTime ? times : [0] };
  };
  const sizes = formulas.two.map(readerOf).map(({ at, when }): Reader => {
    const some = place.startsWith("initial") ? [0] : spread(when, 4);
    return (n) => some.reduce((sum, t) => sum + Math.abs(at(n, t)), 0);
  });
  function* everywhere(): Generator<Float64Array> {
    for (const [k, { at, when }] of formulas.tried.map(readerOf).entries()) {
      for (const t of timesOfTrial(k, formulas.tried.length, when))
        yield* ifValid(() => new Float64Array(items.length).map((_, n) => at(n, t)));
    }
  }
  const chosen = varied(items, sizes, pivotsOf(everywhere()), POINTS);
  return Float64Array.from(chosen.flatMap((n) => all.slice(3 * n, 3 * n + 3)));
}

/**
 * @param problems Two checked cases, which differ in every parameter.
 * @param trials Many more. They are asked for only if a formula in space has a parameter.
 */
export function sampleOf(
  problems: Case[],
  trials: () => Case[],
  times: readonly number[],
  { mesh, compile }: Inputs,
): Sample {
  // Where the models read each formula, and which of the materials' vary in space.
  const visited = new Map<Expression, number[]>();
  const graded: Expression[][] = [[], []];
  const recording =
    (k: number): Compile =>
    (expression, place) => {
      const compiled = compile(expression, place);
      if (!compiled.variesInSpace) return compiled;
      if (/^(materials|exchange)/.test(place)) return (graded[k].push(expression), compiled);
      if (k > 0) return compiled;
      const points = memo(visited, expression, () => []);
      return { ...compiled, at: (x, y, z, t) => (points.push(x, y, z), compiled.at(x, y, z, t)) };
    };
  const models = problems.map((problem, k) => biotModel(problem, { mesh, compile: recording(k) }));
  const [{ system, materials, pressure }] = models;
  const { grid } = pressure;
  system.f(0);
  system.g(0);
  fixedValuesAt(models[0], 0);

  const owners = new Map<string, number[]>();
  for (let cell = 0; cell < grid.cellCount; cell++) appendTo(owners, materials.of(cell).name, cell);
  const blends = models.map(({ flow }, k) => blendOf(flow, problems[k]));
  const pivots = graded[0].join() === graded[1].join() ? [] : pivotsOf(blendsOf(trials(), grid, compile));
  const cells = [...owners].map(([name, own]): [string, number[]] => {
    const ownPivots = pivots.filter((cell) => materials.of(cell).name === name);
    return [name, varied(own, blends, ownPivots, CELLS)];
  });

  const [leaves, others] = problems.map(leavesOf);
  const points = leaves.flatMap(({ place, expression }, k) => {
    const [all, two] = [visited.get(expression), [expression, others[k].expression]];
    if (!all?.length) return [];
    const tried = two[0] === two[1] ? [expression] : trials().map((problem) => leavesOf(problem)[k].expression);
    return [[place, pointsOf(all, place, { two, tried }, times, compile)] as const];
  });
  return {
    mesh: looseCells(grid, cells),
    materials: cells.map(([name, { length }]) => [name, length]),
    points: Object.fromEntries(points),
  };
}
