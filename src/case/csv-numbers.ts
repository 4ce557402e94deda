import { InputError } from "../errors.js";
import { show } from "./wording.js";

/** A cell that should hold a number. */
export interface Cell {
  text: string;
  place: string;
}

export type DecimalMark = "." | ",";

/** Thousands may be set off by the other mark, a space or an apostrophe. */
const NUMBER: Record<DecimalMark, RegExp> = {
  ".": /^[+-]?(?=\.?\d)(\d*|[1-9]\d{0,2}([,'’\s]\d{3})+)(\.\d*)?([ed][+-]?\d+)?$/i,
  ",": /^[+-]?(?=,?\d)(\d*|[1-9]\d{0,2}([.'’\s]\d{3})+)(,\d+)?([ed][+-]?\d+)?$/i,
};
const OTHER = { ".": ",", ",": "." } as const;
const NAMES = { ".": "point", ",": "comma" };

function read(text: string, mark: DecimalMark): number {
  const signed = text.replaceAll("−", "-");
  if (!NUMBER[mark].test(signed)) return NaN;
  const digits = signed.replaceAll(OTHER[mark], "").replace(/['’\s]/g, "");
  return Number(digits.replace(",", ".").replace(/d/i, "e"));
}

function marksThatFit(text: string): DecimalMark[] {
  return ([".", ","] as const).filter((mark) => Number.isFinite(read(text, mark)));
}

export function isNumber(text: string): boolean {
  return marksThatFit(text).length > 0;
}

/**
 * Reads cells with one decimal mark: that of the first number which allows only one.
 * @param usual The mark that goes with the file's separator. Where no number decides, it is believed as a decimal mark.
 */
export function readNumbers(cells: Cell[], usual: DecimalMark): number[] {
  const witness = cells.find(({ text }) => marksThatFit(text).length === 1);
  const mark = witness ? marksThatFit(witness.text)[0] : usual;
  return cells.map(({ text, place }) => {
    const value = read(text, mark);
    if (!Number.isFinite(value) && !isNumber(text)) throw new InputError(place, describeNonNumber(text));
    if (witness && !Number.isFinite(value)) {
      const other = `${show(witness.text)} at ${witness.place} has a decimal ${NAMES[mark]}`;
      throw new InputError(
        place,
        `${show(text)} has a decimal ${NAMES[OTHER[mark]]}, but ${other}; use one of the two`,
      );
    }
    if (!witness && text.includes(OTHER[mark])) {
      const decimal = read(text, OTHER[mark]);
      const unmistakable = text.replace(/[.,]\d{3}/, "$&0");
      throw new InputError(place, `${show(text)} may mean ${decimal} or ${value}; write ${unmistakable} or ${value}`);
    }
    return value;
  });
}

function describeNonNumber(text: string): string {
  if (text === "") return "a number is missing; fill it in or delete the row";
  const isDateOrClock = /^\d+([-/.])\w+\1\d+|^\d+:\d\d/.test(text);
  return `${show(text)} is not a number${isDateOrClock ? "; give times as numbers that count from the run's start" : ""}`;
}
