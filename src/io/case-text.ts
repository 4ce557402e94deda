import { LineCounter, parseDocument, visit, type YAMLError } from "yaml";
import { show } from "../case/wording.js";
import { InputError } from "../errors.js";

const COMMENT = /^\/[/*]/;

/** The data in a JSON or YAML file. One parser reads both, because `JSON.parse` knows no lines and no duplicate keys. */
export function parseCaseText(bytes: Uint8Array, path: string): unknown {
  const text = decode(bytes, path).replace(/\r\n?/g, "\n");
  const isJson = /\.json$/i.test(path);
  const lineCounter = new LineCounter();
  const fail = (offset: number, cause: string): never => {
    const { line, col } = lineCounter.linePos(offset);
    throw new InputError(`${path}:${line}:${col}`, cause);
  };

  // In JSON a tab can only be white space, which YAML would refuse as indentation.
  const document = parseDocument(isJson ? text.replaceAll("\t", " ") : text, {
    // Naming the schema also overrules "%YAML 1.1", in which the key `on` is a boolean.
    schema: isJson ? "json" : "core",
    merge: true,
    stringKeys: true,
    uniqueKeys: false,
    prettyErrors: false,
    lineCounter,
  });
  const problem = document.errors.at(0) ?? document.warnings.at(0);
  if (problem) fail(problem.pos[0], `not valid ${isJson ? "JSON" : "YAML"}: ${describe(problem, text, isJson)}`);

  visit(document, {
    Map(_, map) {
      const seen = new Set<string>();
      for (const { key } of map.items) {
        const { source, range } = key as { source: string; range: number[] };
        if (seen.has(source)) fail(range[0], `duplicate key ${show(source)}`);
        seen.add(source);
      }
    },
    Scalar(role, { type, source = "", range }) {
      if (isJson && role === "key" && type === "PLAIN") fail(range![0], `not valid JSON: ${describeUnquoted(source)}`);
      // Bytes of another encoding do no harm in a comment, but a name that holds them would match nothing.
      if (source.includes("\uFFFD")) fail(range![0], `${show(source)} is not UTF-8; save the file as UTF-8`);
    },
    Alias(_, alias) {
      if (!alias.resolve(document)) fail(alias.range![0], `no anchor &${alias.source} comes before this alias`);
    },
  });

  try {
    return document.toJS();
  } catch (error) {
    throw new InputError(path, (error as Error).message);
  }
}

function describe(problem: YAMLError, text: string, isJson: boolean): string {
  const [start] = problem.pos;
  const culprit = text.slice(...problem.pos).split("\n")[0];
  const line = text.slice(text.lastIndexOf("\n", start) + 1).split("\n")[0];
  // Text pasted from a web page has them, and they look like any other space.
  if (line.includes("\u00A0")) return "this line has a no-break space; type a plain one instead";
  if (problem.code === "MULTIPLE_DOCS") return "the file holds more than one document";
  if (isJson && (problem.code === "TAG_RESOLVE_FAILED" || COMMENT.test(culprit))) return describeUnquoted(culprit);
  return problem.message.charAt(0).toLowerCase() + problem.message.slice(1);
}

function describeUnquoted(text: string): string {
  return COMMENT.test(text) ? "JSON has no comments; YAML has" : `found ${show(text)} outside double quotes`;
}

/** UTF-8, or UTF-16 as Windows tools write it. `TextDecoder` drops the byte-order mark. */
function decode(bytes: Uint8Array, path: string): string {
  const [first, second] = bytes;
  let encoding = "utf-8";
  // Without a mark, the zero byte of the first ASCII character shows the order.
  if ((first === 0xff && second === 0xfe) || second === 0) encoding = "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) encoding = "utf-16be";
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes("\0")) throw new InputError(path, "not a text file in UTF-8 or UTF-16");
  return text;
}
