// The values of a sweep as they are typed.
import { unquote } from "../../case/spelling.js";
import { show } from "../../case/wording.js";
import { InputError } from "../../errors.js";
import type { Value } from "../../sweep/design.js";
import type { Range } from "../../sweep/ranges.js";
import { parseValue } from "../overrides.js";

/** As `--set` reads it. */
export function readValue(text: string, place: string): Value {
  const value = parseValue(text, (cause) => new InputError(place, cause));
  // A plan is JSON, in which such a number would become `null` and remove its key.
  JSON.stringify(value, (_, part: unknown) => {
    if (typeof part !== "number" || Number.isFinite(part)) return part;
    throw new InputError(place, `${show(text)} is not finite`);
  });
  return value as Value;
}

/** `A,B,C`. Commas inside brackets and quotes part nothing. */
export function readList(text: string, place: string): Value[] {
  const items = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/"[^"]*"|'[^']*'|[^]/g)) {
    if (token === "," && depth === 0) items.push("");
    else items[items.length - 1] += token;
    depth += Number("([{".includes(token)) - Number(")]}".includes(token));
  }
  if (items.some((item) => item.trim() === "")) throw new InputError(place, "a value is missing");
  return items.map((item) => readValue(item.trim(), place));
}

/** `FROM..TO`, then perhaps `:COUNT`, then perhaps `:log`. Undefined for a text that is not meant as a range. */
export function readRange(text: string, place: string): (Range & { count?: number }) | undefined {
  if (!/^\s*[+-]?\.?\d[\d.e+-]*\s*\.\./i.test(text)) return undefined;
  const match = /^([^:]+?)\.\.([^.:][^:]*)(?::(\d+))?(:log)?$/.exec(text.trim());
  const [from, to] = [unquote(match?.[1]), unquote(match?.[2])];
  if (!match || text.includes("...") || typeof from !== "number" || typeof to !== "number")
    throw new InputError(
      place,
      "write a range as in 0..1:5 or 1e-15..1e-12:4:log, and with --samples without the count",
    );
  return { from, to, scale: match[4] ? "log" : "linear", ...(match[3] && { count: Number(match[3]) }) };
}
