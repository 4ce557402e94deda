import { dsvFormat } from "d3-dsv";
import { InputError } from "../errors.js";
import { beyond, LIMITS } from "../limits.js";
import { isNumber, readNumbers } from "./csv-numbers.js";
import { decodeText } from "./decode-text.js";
import type { TableRows } from "./tables.js";
import { show, suggest } from "./wording.js";

interface Line {
  /** Without empty cells at the end. */
  cells: string[];
  place: string;
}

/** A comma may be part of a number and a space may be padding, so they lose a tie. */
const SEPARATORS = ["\t", ";", "|", ",", " "];
const FORMATS = new Map(SEPARATORS.map((separator) => [separator, dsvFormat(separator)]));
/** Spreadsheets write errors such as #N/A, which are no comments. */
export const COMMENT = /^\s*("?#(?!N\/A|[A-Z/0]+[!?])|%|\/\/)/;
const SAMPLED_LINES = 500;

/** The first column of a CSV file, and the one with that heading or else the second. */
export function parseCsvTable(bytes: Uint8Array, path: string, column?: string): TableRows {
  const texts = linesOf(bytes, path);
  const separator = findSeparator(texts.slice(0, SAMPLED_LINES));
  const lines = texts
    .map((text, k) => ({ cells: split(text, separator), place: `${path}:${k + 1}` }))
    .filter(({ cells }) => cells.length > 0);

  const start = lines.findIndex(looksLikeData);
  if (start < 0) throw new InputError(path, "found no rows of two or more numbers, the argument first");
  const data = lines.slice(start).filter(isNoComment);
  const above = lines.slice(0, start);
  checkWidths(data, above.findLast(isNoComment));

  const index = column === undefined ? 1 : findColumn(above, column, path);
  const numbers = readNumbers(
    data.flatMap(({ cells, place }) => [cells[0], cells[index] ?? ""].map((text) => ({ text, place }))),
    separator === ";" ? "," : ".",
  );
  return { rows: data.map((_, row) => numbers.slice(2 * row, 2 * row + 2)), placeOf: (row) => data[row].place };
}

export function linesOf(bytes: Uint8Array, path: string): string[] {
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3) {
    throw new InputError(path, "this is a workbook or a zip archive; save the sheet as CSV");
  }
  const texts = decodeText(bytes, path)
    .replaceAll("\x1a", "")
    .split(/\r\n?|\n/, LIMITS.tableRows.most + SAMPLED_LINES + 1);
  // Blank lines and comments count, beyond some for the headings.
  if (texts.length > LIMITS.tableRows.most + SAMPLED_LINES) throw beyond(LIMITS.tableRows, path);
  const long = texts.findIndex(({ length }) => length > LIMITS.lineLength.most);
  if (long >= 0) throw beyond(LIMITS.lineLength, `${path}:${long + 1}`, texts[long].length);
  return texts;
}

/** Line by line, so that messages can name the line. */
export function split(line: string, separator: string): string[] {
  const unquoted = line.lastIndexOf('"') + 1;
  const comment = line.slice(unquoted).search(/#(?<=\d\s+#)(?!N\/A)/);
  let text = comment < 0 ? line : line.slice(0, unquoted + comment);
  text = separator === " " ? text.trim().replace(/\s+/g, " ") : text.replace(/(?<=^|[,;|\t]) +"/g, '"');
  const fields = text.includes('"')
    ? (FORMATS.get(separator)!.parseRows(text.replace(/" +(?=$|[,;|\t])/g, '"'))[0] ?? [])
    : text.split(separator);
  const cells = fields.map((cell) => cell.trim());
  return cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1);
}

/** The separator under which most lines start with a number, or at least with a digit, as a date does. */
function findSeparator(texts: string[]): string {
  const scores = SEPARATORS.map((separator) => {
    const rows = texts.map((text) => split(text, separator)).filter((cells) => cells.length > 1);
    return rows.reduce(
      (sum, cells) => sum + Number(/^\d/.test(cells[0])) + cells.slice(0, 2).filter(isNumber).length,
      0,
    );
  });
  return SEPARATORS[scores.indexOf(Math.max(...scores))];
}

function isNoComment({ cells }: Line): boolean {
  return !COMMENT.test(cells[0]);
}

/** Generous, since a damaged first row must not pass for a heading. */
function looksLikeData(line: Line, index: number, lines: Line[]): boolean {
  const [first, ...others] = line.cells;
  if (isNumber(first)) return true;
  if (others.length === 0 || !isNoComment(line)) return false;
  if (/^\d/.test(first) && /^[+-]?\d/.test(others[0])) return true;
  if (!isNumber(others[0]) || !isNumber(lines[index + 1]?.cells[0] ?? "")) return false;
  // Right above the rows, numbers are headings only if there are no others, and the first is a word.
  const isHeading = (other: Line): boolean => isNoComment(other) && other.cells.length === line.cells.length;
  return lines.slice(0, index).some(isHeading) || /\d|^(nan|n\/?a|null|inf|\P{L}*)$/iu.test(first);
}

/** A row with more cells than the others is the mark of decimal commas between commas. */
function checkWidths(data: Line[], heading: Line | undefined): void {
  const model = heading && heading.cells.length > 1 ? heading : data[0];
  if (model === heading && model.cells[0] === "") {
    throw new InputError(
      model.place,
      "the first column has no heading. If it holds row numbers, delete it; else name it",
    );
  }
  for (const { cells, place } of data) {
    const width = Math.max(2, model.cells.length);
    if (!cells.slice(width).some(isNumber)) continue;
    throw new InputError(
      place,
      `this row has ${cells.length} columns, but ${model.place} has ${model.cells.length}. ` +
        "If numbers have commas in them, separate the columns by semicolons",
    );
  }
}

/** Loggers write names and units on lines of their own, so any line above the numbers may have the heading. */
function findColumn(above: Line[], column: string, path: string): number {
  const plain = (text: string): string => text.normalize().replace(/\s+/g, " ").trim();
  // Between spaces, the mark of a comment is a cell of its own.
  const lines = above.map(({ cells, place }) => ({
    cells: cells.slice(/^(#|%|\/\/)$/.test(cells[0]) ? 1 : 0).map(plain),
    place,
  }));
  const wanted = plain(column);
  for (const { cells, place } of lines.toReversed()) {
    const heading = cells.includes(wanted) ? wanted : cells.find((cell) => cell.toLowerCase() === wanted.toLowerCase());
    if (heading === undefined) continue;
    const index = cells.indexOf(heading);
    if (index === 0) throw new InputError(place, `${show(column)} is the first column, which has to hold the argument`);
    if (cells.lastIndexOf(heading) > index) throw new InputError(place, `two columns are headed ${show(column)}`);
    return index;
  }
  const known = lines.flatMap(({ cells }) => cells.slice(1)).filter((cell) => cell !== "");
  let hint = known.length === 0 ? "the file has no headings" : suggest(column, known);
  if (known.some((cell) => cell.includes("\uFFFD"))) hint = "the headings are not UTF-8; save the file as UTF-8";
  throw new InputError(path, `no column is headed ${show(column)}; ${hint}`);
}
