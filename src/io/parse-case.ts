// From text to a checked case. Nothing here needs Node, so that an editor in a page can show errors in place.
import { checkCase } from "../case/check.js";
import { isObject } from "../case/schema-parts.js";
import { DECIMAL_POINT } from "../case/spelling.js";
import type { Case } from "../case/types.js";
import { show } from "../case/wording.js";
import { InputError } from "../errors.js";
import { CaseFileError } from "./case-error.js";
import { type CaseText, parseCaseText } from "./case-text.js";
import { applyOverride, reachOf } from "./overrides.js";

export interface ParsedCase {
  problem: Case;
  /** Adds its position to an error about a key, such as those of `simulate`. Returns any other error as it is. */
  locate: (error: unknown) => unknown;
}

/** The places of other errors are files, options of the run and the like. */
const KEY_PATH = /^(?!options\b)[a-z]+($|[.[])/i;

/** @param file What errors call the text. Its ending tells JSON from YAML. */
export function parseCase(
  content: Uint8Array | string,
  file: string,
  overrides: readonly string[] = [],
  check = checkCase,
): ParsedCase {
  const text = parseCaseText(content, file);
  if (text.data === null) throw new InputError(file, "the file is empty");
  if (!isObject(text.data)) {
    throw new InputError(file, `a case is an object with mesh, materials and time, not ${show(text.data)}`);
  }
  const data = overrides.reduce<unknown>(applyOverride, text.data);
  try {
    return {
      problem: check(data),
      locate: (error) =>
        error instanceof InputError && KEY_PATH.test(error.place) ? withOrigin(error, text, overrides) : error,
    };
  } catch (error) {
    throw error instanceof InputError ? withOrigin(error, text, overrides) : error;
  }
}

function withOrigin({ place, message }: InputError, text: CaseText, overrides: readonly string[]): CaseFileError {
  const cause = message.slice(`${place}: `.length);
  const involved = overrides.filter((override) => reachOf(override, place) !== "none");
  const { position, isExact } = text.find(place);
  const isOverridden = involved.some((override) => !isExact || reachOf(override, place) === "all");
  if (isOverridden) return new CaseFileError(place, cause, undefined, involved);
  return new CaseFileError(place, cause + commaAdvice(text, place), position, involved);
}

/** `[0,5, 1]` is a valid list of three, so its uneven spacing counts only once the list has proved wrong. */
function commaAdvice(text: CaseText, place: string): string {
  const { list = "" } = text.find(place.replace(/\[\d+\]$/, ""));
  const row = text.find(place).list ?? list;
  const split = /^\[[^[{]*$/.test(row) && /[,;]\s/.test(row) && /(?<!\d)\d+,\d+/.exec(row);
  return split ? `. If ${split[0]} is one value, ${DECIMAL_POINT}` : "";
}
