import type { Row, Value } from "../../sweep/design.js";
import { asText } from "../step-tables.js";
import type { RunRecord } from "./recorder.js";

const MISSING = { status: "missing", message: "", backend: "", headings: [], lines: [] };

function cellOf(value: Value): string {
  if (typeof value === "string") return asText(value);
  return typeof value === "number" ? String(value) : asText(JSON.stringify(value));
}

/** The CSV table, with a line for each run and time. Runs may differ in their probes, so some cells may be empty. */
export function formatSweepTable(rows: Row[], records: (RunRecord | undefined)[]): Uint8Array {
  const keys = Object.keys(rows[0]);
  const results = new Set(["time"]);
  for (const record of records) record?.headings.forEach((heading) => results.add(heading));
  const inputs = keys.map((key) => (results.has(key) ? `case.${key}` : key));
  const header = ["run", ...inputs, "status", "backend", ...results, "message"].map(asText).join(",");

  const runs = rows.map((row, index) => {
    const { status, message, backend = "", headings, lines } = records[index] ?? MISSING;
    const start = [index, ...keys.map((key) => cellOf(row[key])), status, backend];
    const places = new Map(headings.map((heading, k) => [heading, k]));
    const end = asText(message.replace(/\s*\n\s*/g, " "));
    const format = (line: number[]): string =>
      `${[...start, ...[...results].map((heading) => line[places.get(heading) ?? -1] ?? ""), end].join(",")}\n`;
    return Buffer.from((lines.length > 0 ? lines : [[]]).map(format).join(""));
  });
  return Buffer.concat([Buffer.from(`${header}\n`), ...runs]);
}
