// Chooses the cells and the points at which features are read.
import { memo } from "../../kernels/memo.js";
import type { Compile } from "../case/expression.js";
import type { Case, Expression } from "../case/types.js";
import type { Grid } from "../fem/grid.js";
import { appendTo, rangeOf, selectRows } from "../index-arrays.js";
import type { Mesh } from "../mesh/mesh.js";
import { biotModel } from "../models/biot.js";
import type { Inputs } from "../run/inputs.js";
import { coefficientsOf, type Sample } from "./features.js";
import { fixedValuesAt } from "./fields.js";
import { leavesOf } from "./leaves.js";

/** How many are spread over the values that occur, and how many over all, for each material and each formula. */
const CELLS = { byValue: 24, evenly: 6 };
const POINTS = { byValue: 40, evenly: 40 };

/** With the first and the last. */
export function spread<Item>(items: readonly Item[], count: number): Item[] {
  if (items.length <= count) return [...items];
  return Array.from({ length: count }, (_, k) => items[Math.round((k * (items.length - 1)) / (count - 1))]);
}

/**
 * Goes by what the items hold in two cases, and by how that changes between them. An even spread would miss a small
 * inclusion or a narrow source.
 */
function varied(items: number[], [first, second]: ((item: number) => number)[], counts: typeof CELLS): number[] {
  const byValue = [first, (item: number) => second(item) - first(item)].flatMap((valueOf) => {
    const holders = new Map(items.map((item) => [Math.fround(valueOf(item)), item]));
    const values = [...holders.keys()].sort((a, b) => a - b);
    return spread(values, counts.byValue).map((value) => holders.get(value)!);
  });
  return [...new Set([...byValue, ...spread(items, counts.evenly)])];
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

/** @param problems Two checked cases, at different values. */
export function sampleOf(problems: Case[], times: readonly number[], { mesh, compile }: Inputs): Sample {
  // Where the model reads each formula.
  const visited = new Map<Expression, number[]>();
  const recording: Compile = (expression, place) => {
    const compiled = compile(expression, place);
    if (!compiled.variesInSpace || /^(materials|exchange)/.test(place)) return compiled;
    const points = memo(visited, expression, () => []);
    return { ...compiled, at: (x, y, z, t) => (points.push(x, y, z), compiled.at(x, y, z, t)) };
  };
  const models = [recording, compile].map((own, k) => biotModel(problems[k], { mesh, compile: own }));
  const [{ system, materials, pressure }] = models;
  system.f(0);
  system.g(0);
  fixedValuesAt(models[0], 0);

  const owners = new Map<string, number[]>();
  for (let cell = 0; cell < pressure.grid.cellCount; cell++) appendTo(owners, materials.of(cell).name, cell);
  const sizes = models.map(({ flow }, k) => {
    const reads = Object.values(coefficientsOf(flow, problems[k])).flat();
    // Unequal weights, so that no change cancels another.
    return (cell: number) =>
      reads.reduce((sum, read, n) => sum + Math.log(Math.abs(read(cell)) || 1) / (n + Math.PI), 0);
  });
  const cells = [...owners].map(([name, own]): [string, number[]] => [name, varied(own, sizes, CELLS)]);

  const [leaves, others] = problems.map(leavesOf);
  const points = leaves.flatMap(({ place, expression }, k) => {
    const all = visited.get(expression);
    if (!all?.length) return [];
    const values = [expression, others[k].expression].map((own) => {
      const { at, variesInTime } = compile(own, place);
      const when = variesInTime && !place.startsWith("initial") ? spread(times, 4) : [0];
      return (n: number) =>
        when.reduce((sum, t) => sum + Math.abs(at(all[3 * n], all[3 * n + 1], all[3 * n + 2], t)), 0);
    });
    const chosen = varied([...rangeOf(0, all.length / 3)], values, POINTS);
    return [[place, Float64Array.from(chosen.flatMap((n) => all.slice(3 * n, 3 * n + 3)))] as const];
  });
  return {
    mesh: looseCells(pressure.grid, cells),
    materials: cells.map(([name, { length }]) => [name, length]),
    points: Object.fromEntries(points),
  };
}
