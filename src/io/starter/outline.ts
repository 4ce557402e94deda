// Writes a commented case as YAML or as JSON. No library writes keys that are commented out.

/** A key with its value, or an entry of a list if it has no key. */
export interface Entry {
  key?: string;
  /** Written on one line, unless there are `entries`. */
  value?: unknown;
  entries?: Entry[];
  /** Paragraphs of the comment above it. */
  notes?: string[];
  /** Commented out. */
  isOff?: boolean;
}

export type Format = "yaml" | "json";

const COMMENT = { yaml: "#", json: "//" };
const WRAPPED_LINE = /\S.{0,109}(?=\s|$)|\S+/g;

export function formatOutline(heading: string[], entries: Entry[], format: Format): string {
  const body = entries.map((entry) => linesOf(entry, format));
  const blocks = [commentLines(heading, format), ...body].map((lines) => (format === "json" ? indent(lines) : lines));
  const text = blocks.map((lines) => `${lines.join("\n")}\n`).join("\n");
  return format === "json" ? `{\n${text}}\n` : text;
}

function linesOf({ key, value, entries, notes = [], isOff }: Entry, format: Format): string[] {
  const start = key !== undefined ? `${inline(key, format)}: ` : format === "yaml" ? "- " : "";
  const inner = indent(entries?.flatMap((entry) => linesOf(entry, format)) ?? []);
  const [open, close] = entries?.[0].key === undefined ? "[]" : "{}";
  // In JSON every entry ends in a comma, so that any of them can be switched on or off alone.
  let lines = [`${start}${inline(value ?? null, format)}${format === "json" ? "," : ""}`];
  if (entries) lines = format === "json" ? [start + open, ...inner, `${close},`] : [start.trimEnd(), ...inner];
  return [...commentLines(notes, format), ...lines.map((line) => (isOff ? `${COMMENT[format]} ${line}` : line))];
}

/** Prose has one more mark than a key that is commented out. */
function commentLines(notes: string[], format: Format): string[] {
  const mark = COMMENT[format] + COMMENT[format][0];
  return notes.flatMap((note) => note.match(WRAPPED_LINE) ?? []).map((line) => `${mark} ${line}`);
}

function indent(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function inline(value: unknown, format: Format): string {
  if (typeof value === "number") {
    const exponential = value.toExponential().replace("+", "");
    return exponential.length < String(value).length && !/e-?[12]$/.test(exponential) ? exponential : String(value);
  }
  if (Array.isArray(value)) return `[${value.map((item) => inline(item, format)).join(", ")}]`;
  if (typeof value === "object" && value !== null) {
    const pairs = Object.entries(value).map((pair) => pair.map((part) => inline(part, format)).join(": "));
    return `{ ${pairs.join(", ")} }`;
  }
  const isWord = typeof value === "string" && /^(?!(true|false|null)$)[a-z][\w./-]*$/i.test(value);
  return format === "yaml" && isWord ? value : JSON.stringify(value);
}
