// What a reduced model needs of its case and its parameters.
import { checkCase } from "../case/check.js";
import { compileExpression, type Compile } from "../case/expression.js";
import { loadTables } from "../case/tables.js";
import type { Case, Table } from "../case/types.js";
import { InputError } from "../errors.js";
import { Grid } from "../fem/grid.js";
import { LIMITS } from "../limits.js";
import { biotModel, type BiotModel } from "../models/biot.js";
import { Flow } from "../models/flow.js";
import { spacesOf } from "../models/spaces.js";
import { Files } from "../run/files.js";
import { loadInputs } from "../run/inputs.js";
import { applyRow } from "../sweep/apply-row.js";
import type { Range } from "../sweep/ranges.js";
import type { RunnerOptions } from "../sweep/runner.js";
import type { Contents, Values } from "./contents.js";
import { extremesOf } from "./plan.js";

const KINDS = "the parameters of a reduced model are those of materials, loads, fixed values and the start";
const FIXED = [
  "mesh",
  "select",
  "tables",
  "time",
  "scheme",
  "solver",
  "quadrature",
  "probes",
  "referenceTemperature",
] as const;

export function requireReducible({ totalPressure, permeability }: BiotModel): void {
  if (totalPressure)
    throw new InputError(
      "formulation",
      'a reduced model needs the formulation "displacement", and "auto" leaves that above a Poisson ratio of 0.499',
    );
  if (permeability) throw new InputError("materials", "a reduced model cannot have a permeabilityLaw");
}

/** Nothing, for values that make no valid case. A run there is refused in the same way. */
export function ifValid<Made>(make: () => Made): Made[] {
  try {
    return [make()];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/**
 * The corners of the ranges that make a valid case. One is refused if the full model has no answer there, or needs the
 * total pressure: only the whole mesh shows that, and a reduced run would give numbers all the same.
 */
export function cornersOf(base: Contents["base"], ranges: Record<string, Range>, compile: Compile): Values[] {
  const { mesh } = base;
  let spaces: ReturnType<typeof spacesOf> | undefined;
  return extremesOf(ranges).filter((values) => {
    const [problem] = ifValid(() => checkCase(applyRow(base, values)));
    if (!problem) return false;
    const own = (spaces ??= spacesOf(problem, new Grid(mesh)));
    if (ifValid(() => new Flow(problem, own, compile)).length === 0) return false;
    try {
      requireReducible(biotModel(problem, { mesh, compile }));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const cause = error.message.slice(`${error.place}: `.length);
      throw new InputError(error.place, `at ${JSON.stringify(values)}, where the ranges end, ${cause}`);
    }
    return true;
  });
}

/** Refuses a key that changes more than coefficients, be it directly or through a formula. */
export function requireCoefficient(base: Case, key: string, rows: [Values, Values]): void {
  const problems = rows.map((row) => checkCase(applyRow(base, row)));
  const changes = (read: (problem: Case) => unknown): boolean => {
    const [a, b] = problems.map((problem) =>
      JSON.stringify(read(problem), (_, value: unknown) => (ArrayBuffer.isView(value) ? 0 : value)),
    );
    return a !== b;
  };
  const changed = FIXED.find((part) => changes((problem) => problem[part]));
  if (changed) throw new InputError(key, `changes "${changed}"; ${KINDS}`);
  const sites = ({ boundaries, pointSources }: Case): unknown => [
    boundaries?.map(({ on }) => on),
    pointSources?.map(({ at }) => at),
  ];
  if (changes(sites)) throw new InputError(key, `moves a condition or a source; ${KINDS}`);
}

async function withRows(table: Table, files: Files): Promise<Table> {
  if (Array.isArray(table) || table.file === undefined) return table;
  const { file, column, ...rest } = table;
  const { parseCsvTable } = await import("../case/csv-table.js");
  return { ...rest, rows: parseCsvTable(await files.bytes(file, LIMITS.tableBytes), file, column).rows };
}

/** The case with all that its files hold, so that it needs them no more. */
export async function selfContained(
  base: Case,
  row: Values,
  { open }: RunnerOptions,
  onNotice: (message: string) => void,
): Promise<Contents["base"]> {
  const problem = checkCase(applyRow(base, row));
  if (problem.discretization) throw new InputError("discretization", "a reduced model needs continuous elements");
  if (problem.adapt) throw new InputError("adapt", "a reduced model needs one mesh and fixed steps");
  const files = new Files({ open, onNotice });
  const whole = { ...base, mesh: (await loadInputs(problem, files)).mesh };
  delete whole.select;
  if (!problem.tables) return whole;
  const tables = Object.entries(problem.tables).map(
    async ([name, table]) => [name, await withRows(table, files)] as const,
  );
  return { ...whole, tables: Object.fromEntries(await Promise.all(tables)) };
}

/** For a case that is self-contained. */
export async function compilerOf({ tables = {} }: Case): Promise<Compile> {
  const functions = await loadTables(tables, (path) =>
    Promise.reject(new InputError(path, "a reduced model reads no files")),
  );
  return (expression, place) => compileExpression(expression, place, functions);
}
