// What is wrong with the text of a case, in terms of what its author did.
import {
  type Document,
  type ErrorCode,
  isScalar,
  type Node,
  type Scalar,
  visit,
  type YAMLError,
  type YAMLMap,
} from "yaml";
import { DECIMAL_POINT, unquote } from "../case/spelling.js";
import { show } from "../case/wording.js";

export interface Slip {
  offset: number;
  cause: string;
}

const BACKSLASH = "a backslash inside double quotes starts an escape; write / between folders";
const CURLY_QUOTE = /^[“”„‘’‚«»]/;

/** The parser speaks the language of YAML's specification, even of JSON. */
type Causes = Partial<Record<ErrorCode, string>>;
const CAUSES: Causes = { MULTIPLE_DOCS: "the file holds more than one document", BAD_DQ_ESCAPE: BACKSLASH };
const YAML_CAUSES: Causes = {
  TAB_AS_INDENT: "tabs cannot indent a line; use spaces",
  BLOCK_AS_IMPLICIT_KEY: "a key follows this value; indent the next line less, or put quotes around the value",
};
const JSON_CAUSES: Causes = {
  BAD_INDENT: "a bracket or brace is not closed",
  MISSING_CHAR: "a comma, a colon, or a closing quote, bracket or brace is missing here or earlier",
  MULTILINE_IMPLICIT_KEY: "a comma or a closing quote is missing after this value",
  NON_STRING_KEY: "a comma is missing after the value that starts here",
  UNEXPECTED_TOKEN: "a comma, bracket or brace too many",
};

/** The first fault of a parsed text. The parser's own complaints come last, as they often follow from the others. */
export function findSlip(document: Document, text: string, isJson: boolean): Slip | undefined {
  const slips: Slip[] = [];
  const note = ({ range }: Node, cause?: string): void => {
    if (cause !== undefined && range) slips.push({ offset: range[0], cause });
  };
  visit(document, {
    Map: (_, map) => checkKeys(map, text, note),
    Scalar: (role, scalar) => note(scalar, scalarSlip(scalar, text) ?? (isJson ? jsonSlip(scalar, role) : undefined)),
  });
  const [first] = slips.sort((a, b) => a.offset - b.offset);
  const problem = document.errors.at(0) ?? document.warnings.at(0);
  if (!problem || (first && first.offset <= problem.pos[0])) return first;
  return { offset: problem.pos[0], cause: `not valid ${isJson ? "JSON" : "YAML"}: ${describe(problem, text, isJson)}` };
}

function checkKeys(map: YAMLMap, text: string, note: (key: Node, cause: string) => void): void {
  const seen = new Set<string | undefined>();
  for (const { key, value } of map.items) {
    if (!isScalar(key) || !key.range) continue;
    // Inside braces, the digits after a decimal comma are read as a key without a value.
    const [start] = key.range;
    if (value === null && /^\d,\d$/.test(text.slice(start - 2, start + 1))) {
      note(key, `a comma splits this number; ${DECIMAL_POINT}`);
    }
    if (seen.has(key.source)) note(key, `duplicate key ${show(key.source)}`);
    seen.add(key.source);
  }
}

function scalarSlip({ type, source = "", range }: Scalar, text: string): string | undefined {
  // Bytes of another encoding do no harm in a comment, but a name that holds them would match nothing.
  if (source.includes("\uFFFD")) return `${show(source)} is not UTF-8; save the file as UTF-8`;
  // "meshes\new.msh" is valid, but holds a line break.
  if (type === "QUOTE_DOUBLE" && /^\P{Cc}*\p{Cc}.*\.[a-z]\w+$/isu.test(source)) return BACKSLASH;
  if (type !== "PLAIN" || !range) return undefined;
  if (CURLY_QUOTE.test(source)) return `${source[0]} is a typographic quote; type a plain " instead`;
  if (text[range[1]] === "," && source.split("(").length > source.split(")").length) {
    return `a comma ends the value after ${show(source)}; put quotes around the formula`;
  }
  return undefined;
}

function jsonSlip({ type, source = "", value }: Scalar, role: unknown): string | undefined {
  if (type !== "PLAIN" || source === "") return undefined;
  if (role !== "key" && typeof unquote(value) !== "string") return undefined;
  if (/^[\w.+-]+\s+["\d-]/.test(source)) return `not valid JSON: a comma is missing after ${source.split(/\s/)[0]}`;
  if (source.startsWith("/*")) return "not valid JSON: this comment has no */ to end it";
  return `not valid JSON: found ${show(source)} outside double quotes`;
}

function describe(problem: YAMLError, text: string, isJson: boolean): string {
  const line = text.slice(text.lastIndexOf("\n", problem.pos[0]) + 1).split("\n")[0];
  if (/[“”„]/.test(line)) return 'this line has a typographic quote; type a plain " instead';
  if (!isJson && /^\s*[–—−•] /.test(line)) return "a list entry starts with a plain -";
  const cause = { ...CAUSES, ...(isJson ? JSON_CAUSES : YAML_CAUSES) }[problem.code];
  if (cause !== undefined) return cause;
  if (problem.message.startsWith("Implicit map keys")) return "expected a key, a colon, a space and a value";
  return problem.message.charAt(0).toLowerCase() + problem.message.slice(1);
}
