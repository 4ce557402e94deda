import type { Step } from "../run/results.js";

/** One step's line of a table: its columns' headings and values. */
export type Columns = [heading: string, value: number][];

const byAxis = (prefix: string, vector: readonly number[]): Columns =>
  vector.map((value, axis) => [prefix + "xyz"[axis], value]);

/** `time`, then `NAME.ux`, `NAME.uy`, in 3D `NAME.uz`, and `NAME.p` for each probe. */
export function probeColumns({ time, probes }: Pick<Step, "time" | "probes">): Columns {
  const columns = Object.entries(probes).flatMap(([name, { displacement, pressure }]): Columns => [
    ...byAxis(`${name}.u`, displacement),
    [`${name}.p`, pressure],
  ]);
  return [["time", time], ...columns];
}

/** `time`, the fluid balance, then `NAME.fx`, …, `NAME.outflow` and `NAME.drained` for each boundary. */
export function balanceColumns(step: Step): Columns {
  const { fluid, boundaries } = step.balance();
  const columns = Object.entries(boundaries).flatMap(([name, { reaction, outflow, drained }]): Columns => [
    ...byAxis(`${name}.f`, reaction),
    [`${name}.outflow`, outflow],
    [`${name}.drained`, drained],
  ]);
  return [["time", step.time], ...Object.entries(fluid), ...columns];
}

export function csvHeader(columns: Columns): string {
  return `${columns.map(([heading]) => asText(heading)).join(",")}\n`;
}

/** In the shortest decimals that read back as the same doubles. */
export function csvRow(columns: Columns): string {
  return `${columns.map(([, value]) => value).join(",")}\n`;
}

/** A cell that stays one cell of text in a spreadsheet, where quotes alone do not stop a formula. */
function asText(text: string): string {
  // Spreadsheets in some locales split at semicolons and tabs, quoted or not, so a formula could start after one too.
  const inert = text.replace(/(^|[;\t\r\n])(?=[ "]*[=+\-@])/g, "$1'");
  return /[",;\s]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
