import type { Step } from "../run/results.js";

const DISPLACEMENT_COLUMNS = ["ux", "uy", "uz"];

/** The header line: `time`, then `NAME.ux`, `NAME.uy`, in 3D `NAME.uz`, and `NAME.p` for each probe. */
export function probesHeader({ mesh, probes }: Step): string {
  const quantities = [...DISPLACEMENT_COLUMNS.slice(0, mesh.dimension), "p"];
  const columns = Object.keys(probes).flatMap((name) => quantities.map((quantity) => asText(`${name}.${quantity}`)));
  return `${["time", ...columns].join(",")}\n`;
}

/** A step's line, in the shortest decimals that read back as the same doubles. */
export function probesRow({ time, probes }: Step): string {
  const values = Object.values(probes).flatMap(({ displacement, pressure }) => [...displacement, pressure]);
  return `${[time, ...values].join(",")}\n`;
}

/** A cell that stays one cell of text in a spreadsheet, where quotes alone do not stop a formula. */
function asText(text: string): string {
  // Spreadsheets in some locales split at semicolons and tabs, quoted or not, so a formula could start after one too.
  const inert = text.replace(/(^|[;\t\r\n])(?=[ "]*[=+\-@])/g, "$1'");
  return /[",;\s]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
