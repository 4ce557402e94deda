import { keyOf, stepsOf } from "../case/key-path.js";
import { isObject } from "../case/schema-parts.js";
import { show } from "../case/wording.js";
import { InputError } from "../errors.js";
import { checkRange, latinHypercube, type Range, spaced } from "./ranges.js";

/** What a case file may hold at a key. `null` removes the key. */
export type Value = number | string | boolean | null | Value[] | { [key: string]: Value };

/** The values of one run, by keys such as `parameters.load` or `boundaries[0].pressure`. */
export type Row = Record<string, Value>;

/** Which runs to make. In a grid, the last key changes fastest. */
export type Design =
  | { grid: Record<string, Value[] | (Range & { count: number })> }
  | { latinHypercube: Record<string, Range>; samples: number; seed?: number }
  | { rows: Row[] };

/** Each is a file and a row in memory. */
export const MOST_RUNS = 100_000;

/** The runs of a design, in order. All have the same keys. */
export function rowsOf(design: Design): Row[] {
  const kind = isObject(design) && ["grid", "latinHypercube", "rows"].find((key) => key in design);
  if (!kind) throw new InputError("design", 'must have "grid", "latinHypercube" or "rows"');
  const allowed = kind === "latinHypercube" ? [kind, "samples", "seed"] : [kind];
  const other = Object.keys(design).find((key) => !allowed.includes(key));
  if (other) throw new InputError(`design.${other}`, `does not go with ${show(kind)}`);

  if ("grid" in design) return gridRows(design.grid);
  if ("rows" in design) return listedRows(design.rows);
  const { latinHypercube: ranges, samples, seed = 1 } = design;
  for (const key of checkKeys(ranges, "design.latinHypercube")) checkRange(ranges[key], key, []);
  if (!Number.isInteger(seed) || seed < 0 || seed >= 2 ** 32)
    throw new InputError("design.seed", `must be a whole number from 0 to ${2 ** 32 - 1}, not ${show(seed)}`);
  return latinHypercube(ranges, checkCount(samples, "design.samples"), seed);
}

function gridRows(axes: Extract<Design, { grid: unknown }>["grid"]): Row[] {
  let rows: Row[] = [{}];
  for (const key of checkKeys(axes, "design.grid")) {
    const axis = axes[key];
    if (!Array.isArray(axis)) checkRange(axis, key, ["count"]);
    const values = Array.isArray(axis) ? axis : spaced(axis, checkCount(axis.count, key));
    checkCount(rows.length * values.length, key);
    rows = rows.flatMap((row) => values.map((value) => ({ ...row, [key]: value })));
  }
  return rows;
}

function listedRows(rows: Row[]): Row[] {
  if (!Array.isArray(rows)) throw new InputError("design.rows", `must be a list, not ${show(rows)}`);
  checkCount(rows.length, "design.rows");
  const keys = checkKeys(rows[0], "design.rows[0]");
  const odd = rows.findIndex(
    (row) => !isObject(row) || Object.keys(row).length !== keys.length || keys.some((key) => row[key] === undefined),
  );
  if (odd >= 0)
    throw new InputError(`design.rows[${odd}]`, `must have a value for each of ${keys.join(", ")}, and no more`);
  return rows;
}

function checkCount(count: number, place: string): number {
  if (Number.isInteger(count) && count >= 1 && count <= MOST_RUNS) return count;
  throw new InputError(place, `a sweep has a whole number of runs from 1 to ${MOST_RUNS}, not ${show(count)}`);
}

function checkKeys(byKey: unknown, place: string): string[] {
  const keys = isObject(byKey) ? Object.keys(byKey) : [];
  if (keys.length === 0) throw new InputError(place, "must be an object with one or more keys of the case");
  checkDistinct(keys, (key) => key);
  return keys;
}

/** Of two keys for one value, the first would be listed with results that it had no part in. */
export function checkDistinct(keys: string[], placeOf: (key: string) => string): void {
  const paths = keys.map((key) => `${stepsOf(key).join("\n")}\n`);
  keys.forEach((key, k) => {
    if (keyOf(`${key}=`) !== key)
      throw new InputError(placeOf(key), `${show(key)} is no key; write it as in time.steps or boundaries[0].pressure`);
    const same = paths.slice(0, k).findIndex((path) => path.startsWith(paths[k]) || paths[k].startsWith(path));
    if (same >= 0) throw new InputError(placeOf(key), `${key} sets what ${keys[same]} sets already`);
  });
}
