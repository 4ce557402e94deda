// Parses YAML at a cost that is linear in its length, however it nests and whatever its aliases stand for.
import {
  Composer,
  type CST,
  type Document,
  isAlias,
  isCollection,
  isNode,
  isPair,
  Lexer,
  type LineCounter,
  type Node,
  Parser,
  YAMLParseError,
} from "yaml";
import type { InputError } from "../errors.js";
import { beyond, LIMITS } from "../limits.js";

export type ErrorAtOffset = (offset: number, cause: string) => InputError;

/** Some are warnings, and an error after those makes the better message. */
const FAULTS_KEPT = 100;

/** The first document of a text. This is the library's `parseDocument`, with an eye on the parser's stack. */
export function parseYaml(text: string, errorAt: ErrorAtOffset, lines?: LineCounter): Document {
  const parser = new Parser(lines?.addNewLine);
  lines?.addNewLine(0);
  function* tokens(): Generator<CST.Token> {
    for (const lexeme of new Lexer().lex(text)) {
      for (const token of parser.next(lexeme)) {
        yield token;
        // Only the first fault is reported, and a million more would take seconds.
        if (token.type === "error") return yield* parser.end();
      }
      // The stack also holds the document, and the scalar that is being read.
      if (parser.stack.length > LIMITS.caseNesting.most + 2) {
        throw beyond(LIMITS.caseNesting, (cause) => errorAt(parser.offset - 1, cause));
      }
    }
    yield* parser.end();
  }

  // Naming the schema also overrules "%YAML 1.1", in which the key `on` is a boolean.
  const composer = new Composer({ schema: "core", merge: true, stringKeys: true, uniqueKeys: false });
  // The composer has no option to stop at a fault, and each that it records costs a stack trace.
  const record = Reflect.get(composer, "onError") as (...fault: unknown[]) => void;
  let faults = 0;
  Reflect.set(composer, "onError", (...fault: unknown[]) => faults++ < FAULTS_KEPT && record(...fault));
  const [document, second] = composer.compose(tokens(), true, text.length);
  if (second) document.errors.push(new YAMLParseError([second.range[0], second.range[1]], "MULTIPLE_DOCS", ""));
  return document;
}

/** Puts each anchor's node in place of its aliases. The library would search the whole document for every one. */
export function resolveAliases(document: Document, length: number, errorAt: ErrorAtOffset): void {
  /** An anchor's size is that of its text with the aliases written out, and is known once it has ended. */
  const anchors = new Map<string, { node: Node; size?: number }>();
  let expanded = length;

  function resolve(node: unknown): unknown {
    if (isPair(node)) [node.key, node.value] = [resolve(node.key), resolve(node.value)];
    if (!isNode(node)) return node;
    const [start, end] = node.range ?? [0, 0];
    if (isAlias(node)) {
      const error = (cause: string): InputError => errorAt(start, cause);
      const anchor = anchors.get(node.source);
      if (!anchor) throw error(`no anchor &${node.source} comes before this alias`);
      if (anchor.size === undefined) throw error(`this alias lies inside its own anchor &${node.source}`);
      if ((expanded += anchor.size) > LIMITS.expandedCase.most) throw beyond(LIMITS.expandedCase, error);
      return anchor.node;
    }
    const anchor: { node: Node; size?: number } = { node };
    if (node.anchor) anchors.set(node.anchor, anchor);
    const before = expanded;
    if (isCollection(node)) node.items = node.items.map(resolve);
    anchor.size = end - start + expanded - before;
    return node;
  }
  resolve(document.contents);
}
