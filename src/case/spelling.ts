// Values as people type them, where a number or a keyword was meant.

/** Also with Fortran's `d` for the exponent. */
const NUMERAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;
const WITH_SEPARATORS = /^[+-]?\d+([.,'’_\s]\d+)+(e[+-]?\d+)?$/i;
const WITH_UNIT = /^[+-]?[\d.]+(e[+-]?\d+)?\s*([kMG]?(Pa|N)|[kcm]?m|kg|s|min|h|days?|years?|bar|psi|m?D|cP|%)(?![\w(])/;

const KEYWORDS = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
]);

/** The number, boolean or null that a text spells, or else the text with plain minus signs and spaces. */
export function unquote(input: unknown): unknown {
  if (typeof input !== "string") return input;
  const plain = input.replace(/[−–]/g, "-").replace(/\p{Zs}/gu, " ");
  const word = plain.trim().toLowerCase();
  if (NUMERAL.test(word)) return Number(word.replace("d", "e"));
  return KEYWORDS.has(word) ? KEYWORDS.get(word) : plain;
}

/** Whether a value is this choice, but for capitals and spaces around it. */
export function spells(input: unknown, choice: string | number | boolean): boolean {
  const value = unquote(input);
  if (typeof value !== "string" || typeof choice !== "string") return value === choice;
  return value.trim().toLowerCase() === choice.toLowerCase();
}

export const DECIMAL_POINT = "write a number with a decimal point and no other separators, as in 0.25 or 1.5e7";

/** Why a text that looks like a number is none. "1,250" could be either of two, so nothing is guessed. */
export function numberAdvice(input: unknown): string | undefined {
  if (typeof input !== "string" || typeof unquote(input) !== "string") return undefined;
  if (WITH_SEPARATORS.test(input.trim())) return DECIMAL_POINT;
  return WITH_UNIT.test(input.trim()) ? "units are not converted, so give the number alone" : undefined;
}
