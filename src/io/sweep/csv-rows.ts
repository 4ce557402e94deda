import { type Cell, isNumber, readNumbers } from "../../case/csv-numbers.js";
import { COMMENT, linesOf, split } from "../../case/csv-table.js";
import { numberAdvice } from "../../case/spelling.js";
import { show } from "../../case/wording.js";
import { InputError } from "../../errors.js";
import { checkDistinct, type Row, type Value } from "../../sweep/design.js";
import { readValue } from "./values.js";

/** A key with a parent, which no title looks like. */
const HAS_KEY = /(^|[\t;|,])[ "]*[a-z]+(\.\w|\[)/i;
const NO_VALUE = /^(#N\/A|#[A-Z/0]+[!?]|n\/?a|nan|-)$/i;
/** Accountants write -25 as (25), which as a formula would be +25. */
const ODD_NUMBER = /^\([\d.,\s]+(e[+-]?\d+)?\)$|^[\d.,]+-$|^[+-]?(inf(inity)?|[０-９．]+)$/i;

/** A line of keys, and under it a line for each run. `place` is that of the keys. */
export function parseCsvRows(bytes: Uint8Array, path: string): { rows: Row[]; place: string } {
  const lines = linesOf(bytes, path)
    .map((text, k) => ({ text, place: `${path}:${k + 1}` }))
    .filter(({ text }) => /[^\s,;|"]/.test(text) && !COMMENT.test(text));
  const start = lines.findIndex(({ text }) => HAS_KEY.test(text));
  const [head, ...body] = lines.slice(Math.max(0, start));
  if (body.length === 0) throw new InputError(path, "needs a line of keys, and under it a line for each run");

  const separator = ["\t", ";", "|"].find((mark) => head.text.includes(mark)) ?? ",";
  const keys = split(head.text, separator);
  const unnamed = keys.findIndex((key) => !/^[a-z]/i.test(key));
  if (unnamed >= 0) {
    const found = keys[unnamed] === "" ? "has no heading" : `is headed ${show(keys[unnamed])}`;
    throw new InputError(
      head.place,
      `column ${unnamed + 1} ${found}; head it with a key such as time.end, or delete it`,
    );
  }
  checkDistinct(keys, () => head.place);

  const table = body.map(({ text, place }) => cellsOf(text, separator, keys, place).map((text) => ({ text, place })));
  const numeric = table.flat().filter(({ text }) => isNumber(text));
  const numbers = new Map(readNumbers(numeric, separator === ";" ? "," : ".").map((value, k) => [numeric[k], value]));
  const rows = table.map((cells) =>
    Object.fromEntries(cells.map((cell, k) => [keys[k], numbers.get(cell) ?? readText(cell)])),
  );
  return { rows, place: head.place };
}

function readText({ text, place }: Cell): Value {
  const fault = ODD_NUMBER.test(text)
    ? `${show(text)} is not a plain number; write it as in -2.5e3`
    : numberAdvice(text);
  if (fault) throw new InputError(place, fault);
  return readValue(text, place);
}

function cellsOf(line: string, separator: string, keys: string[], place: string): string[] {
  const cells = split(line, separator);
  if (cells.length > keys.length) {
    const remedy =
      "Put formulas and lists in quotes; if numbers have commas in them, separate the columns by semicolons";
    throw new InputError(place, `this row has ${cells.length} columns, but the keys have ${keys.length}. ${remedy}`);
  }
  const gap = keys.findIndex((_, k) => !cells[k] || NO_VALUE.test(cells[k]));
  if (gap >= 0) throw new InputError(place, `${keys[gap]} has no value; fill it in or delete the row`);
  if (cells.some((cell) => cell.includes("\uFFFD")))
    throw new InputError(place, "this line is not UTF-8; save the file as UTF-8");
  return cells;
}
