import { InputError } from "../errors.js";
import { LIMITS, Tally } from "../limits.js";
import { countBelow } from "../search.js";
import { checkFormulaName, type Tables } from "./expression.js";
import type { Table } from "./types.js";

/** Rows of [argument, value], and where each was written. */
export interface TableRows {
  rows: number[][];
  placeOf(row: number): string;
}

type ReadBytes = (path: string) => Promise<Uint8Array>;

/** A step that ends at 3 × 0.1 has to count as ending at a row for 0.3. */
const ROUNDING = 1e-13;

/** The tables of a case as functions. */
export async function loadTables(tables: Record<string, Table>, readBytes: ReadBytes): Promise<Tables> {
  const functions = new Map<string, (argument: number) => number>();
  const tally = new Tally();
  for (const [name, given] of Object.entries(tables)) {
    const place = `tables.${name}`;
    checkFormulaName(name, place, "table");
    const source = await readRows(given, place, readBytes);
    tally.add(LIMITS.tableRows, source.rows.length, place);
    checkRows(source);
    functions.set(name, interpolate(source.rows, !Array.isArray(given) && given.interpolation === "step"));
  }
  return functions;
}

async function readRows(table: Table, place: string, readBytes: ReadBytes): Promise<TableRows> {
  if (Array.isArray(table)) return inlineRows(table, place);
  const { rows, file, column } = table;
  if (rows && file !== undefined) throw new InputError(place, 'give "rows" or "file", not both');
  if (file !== undefined) {
    const { parseCsvTable } = await import("./csv-table.js");
    return parseCsvTable(await readBytes(file), file, column);
  }
  if (!rows) throw new InputError(place, 'needs "rows" or "file"');
  if (column !== undefined) throw new InputError(`${place}.column`, 'applies only to a "file"');
  return inlineRows(rows, `${place}.rows`);
}

function inlineRows(rows: number[][], place: string): TableRows {
  if (rows.length === 0) throw new InputError(place, "the table has no rows");
  return { rows, placeOf: (row) => `${place}[${row}]` };
}

function checkRows(source: TableRows): void {
  const { rows } = source;
  rows.forEach(([argument], k) => {
    const fail = (cause: string): never => {
      throw new InputError(source.placeOf(k), cause);
    };
    if (rows[k].length !== 2) fail(`a row has two numbers, the argument and the value, not ${rows[k].length}`);
    if (k > 0 && argument < rows[k - 1][0]) {
      fail(`${argument} comes after ${rows[k - 1][0]}; sort the rows so that their first numbers ascend`);
    }
    if (k > 1 && argument === rows[k - 2][0]) fail(`this is the third row for ${argument}; a jump takes only two`);
  });
}

/** Continuous from the left: at a jump the earlier value holds. */
function interpolate(rows: number[][], inSteps: boolean): (argument: number) => number {
  const knots = Float64Array.from(rows, (row) => row[0]);
  const values = Float64Array.from(rows, (row) => row[1]);
  return (argument) => {
    if (Number.isNaN(argument)) return NaN;
    const next = countBelow(knots, argument * (1 - ROUNDING * Math.sign(argument)));
    if (next === 0) return values[0];
    const last = next - 1;
    if (inSteps || next === knots.length) return values[last];
    if (argument >= knots[next]) return values[next];
    return values[last] + ((argument - knots[last]) / (knots[next] - knots[last])) * (values[next] - values[last]);
  };
}
