import { isSeq, LineCounter } from "yaml";
import { decodeText } from "../case/decode-text.js";
import { InputError } from "../errors.js";
import { LIMITS, within } from "../limits.js";
import { CaseFileError, type FilePosition, formatPosition } from "./case-error.js";
import { findKey } from "./case-positions.js";
import { findSlip } from "./case-syntax.js";
import { type ErrorAtOffset, parseYaml, resolveAliases } from "./yaml-document.js";

/** The data in a case's text, and the way back from a key to the text. */
export interface CaseText {
  data: unknown;
  /** Where a key path is written, or else its nearest parent. */
  find(place: string): { position: FilePosition; isExact: boolean; list?: string };
}

// Strings and comments without an end match too, or the search would start again from each quote inside them.
const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
/** Text pasted from a web page has them, and they look like any other space. */
const STRING_OR_ODD_SPACE = /"(?:[^"\\\n]|\\.)*"?|[\u00A0\u2000-\u200A\u202F\u3000]/g;
/** Byte-order marks, which joining files leaves in the middle too, and spaces of no width. */
const INVISIBLE = /[\uFEFF\u200B]/g;

/**
 * Reads JSON, with comments and trailing commas, or YAML. One parser reads both, because `JSON.parse` knows no lines
 * and no duplicate keys.
 */
export function parseCaseText(content: Uint8Array | string, file: string): CaseText {
  within(LIMITS.caseBytes, content.length, file);
  const typed = (typeof content === "string" ? content : decodeText(content, file)).replace(INVISIBLE, "");
  const isJson = isJsonName(file) || (!/\.ya?ml$/i.test(file) && /^\s*(\/[/*]|\{\s*["/])/.test(typed));
  let text = blank(typed.replace(/\r\n?/g, "\n"), STRING_OR_ODD_SPACE);
  // In JSON a tab can only be white space, which YAML would refuse as indentation.
  if (isJson) text = blank(text, STRING_OR_COMMENT).replaceAll("\t", " ");

  const lineCounter = new LineCounter();
  const positionAt = (offset: number): FilePosition => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line, column: col };
  };
  const errorAt: ErrorAtOffset = (offset, cause) =>
    new CaseFileError(formatPosition(positionAt(offset)), cause, positionAt(offset));

  const document = parseYaml(text, errorAt, lineCounter);
  const slip = findSlip(document, text, isJson);
  if (slip) throw errorAt(slip.offset, slip.cause);
  resolveAliases(document, text.length, errorAt);

  const find: CaseText["find"] = (place) => {
    const found = findKey(document, place);
    if (!found?.marker.range) return { position: { file }, isExact: false };
    const { marker, value, isExact } = found;
    const list = isSeq(value) && value.range ? text.slice(value.range[0], value.range[1]) : undefined;
    return { position: positionAt(marker.range![0]), isExact, list };
  };
  try {
    return { data: document.toJS(), find };
  } catch (error) {
    throw new InputError(file, (error as Error).message);
  }
}

export function isJsonName(file: string): boolean {
  return /\.jsonc?$/i.test(file);
}

/** Spaces in place of what the pattern finds outside strings, so that every line and column stays where it was. */
function blank(text: string, pattern: RegExp): string {
  const stays = (match: string): boolean =>
    match.startsWith('"') || (match.startsWith("/*") && !match.includes("*/", 2));
  return text.replace(pattern, (match) => (stays(match) ? match : match.replace(/[^\n]/g, " ")));
}
