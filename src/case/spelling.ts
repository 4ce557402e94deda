// Values as people type them, where a number or a keyword was meant.

/** With the minus sign or dash of a word processor, and Fortran's `d` for the exponent. */
const NUMERAL = /^[+\-−–]?(\d+\.?\d*|\.\d+)([ed][+\-−–]?\d+)?$/i;
const WITH_SEPARATORS = /^[+\-−–]?\d+([.,'’_\s]\d+)+(e[+-]?\d+)?$/i;
const WITH_UNIT = /^[+-]?[\d.]+(e[+-]?\d+)?\s*([kMG]?(Pa|N)|[kcm]?m|kg|s|min|h|days?|years?|bar|psi|m?D|cP|%)(?![\w(])/;

const KEYWORDS = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
]);

/** The number, boolean or null that a text spells. Anything else is returned as it is. */
export function unquote(input: unknown): unknown {
  if (typeof input !== "string") return input;
  const text = input.trim().toLowerCase();
  if (NUMERAL.test(text)) return Number(text.replace(/[−–]/g, "-").replace("d", "e"));
  return KEYWORDS.has(text) ? KEYWORDS.get(text) : input;
}

export const DECIMAL_POINT = "write a number with a decimal point and no other separators, as in 0.25 or 1.5e7";

/** Why a text that looks like a number is none. "1,250" could be either of two, so nothing is guessed. */
export function numberAdvice(input: unknown): string | undefined {
  if (typeof input !== "string" || unquote(input) !== input) return undefined;
  if (WITH_SEPARATORS.test(input.trim())) return DECIMAL_POINT;
  return WITH_UNIT.test(input.trim()) ? "units are not converted, so give the number alone" : undefined;
}
