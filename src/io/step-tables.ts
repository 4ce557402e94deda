import { KINDS, type Ledger, listLedgers, listNumbers, ofNetwork, termsOf } from "../run/quantities.js";
import type { Fluids, Step } from "../run/results.js";

/** One step's line of a table: its columns' headings and values. */
export type Columns = [heading: string, value: number][];

/** `time`, then `NAME.ux`, `NAME.uy`, in 3D `NAME.uz`, `NAME.p` or each `NAME.p:NETWORK`, and `NAME.T` for each probe. */
export function probeColumns({ time, probes }: Pick<Step<Fluids>, "time" | "probes">): Columns {
  const columns = Object.entries(probes).flatMap(([name, sample]): Columns =>
    listNumbers(sample).map(({ key, axis = "", network, value }) => [
      ofNetwork(`${name}.${KINDS[key].symbol}${axis}`, network),
      value,
    ]),
  );
  return [["time", time], ...columns];
}

/** `outflow`, `outflow:NETWORK` or `heatOutflow`. `heat.outflow` would be that of a boundary called "heat". */
function headingOf({ of, network }: Ledger, term: string): string {
  return of === "heat" ? `heat${term[0].toUpperCase()}${term.slice(1)}` : ofNetwork(term, network);
}

/** `time`, each account's terms, then `NAME.fx`, … and each account's outflows for each boundary. */
export function balanceColumns(step: Step<Fluids>): Columns {
  const balance = step.balance();
  const ledgers = listLedgers(balance);
  const totals = ledgers.flatMap((ledger): Columns => {
    const terms = [...termsOf(ledger.account, "rates"), ...termsOf(ledger.account, "amounts")];
    return terms.map(([term, value]) => [headingOf(ledger, term), value]);
  });
  const columns = Object.entries(balance.boundaries).flatMap(([name, { reaction }]): Columns => [
    ...reaction.map((force, axis): Columns[0] => [`${name}.f${"xyz"[axis]}`, force]),
    ...ledgers.flatMap((ledger): Columns =>
      (["outflow", "drained"] as const).map((term) => [
        `${name}.${headingOf(ledger, term)}`,
        ledger.through(name)[term],
      ]),
    ),
  ]);
  return [["time", step.time], ...totals, ...columns];
}

export function csvHeader(columns: Columns): string {
  return `${columns.map(([heading]) => asText(heading)).join(",")}\n`;
}

/** In the shortest decimals that read back as the same doubles. */
export function csvRow(columns: Columns): string {
  return `${columns.map(([, value]) => value).join(",")}\n`;
}

/** A cell that stays one cell of text in a spreadsheet, where quotes alone do not stop a formula. */
export function asText(text: string): string {
  // Spreadsheets in some locales split at semicolons and tabs, quoted or not, so a formula could start after one too.
  const inert = text.replace(/(^|[;\t\r\n])(?=[ "]*[=+\-@])/g, "$1'");
  return /[",;\s]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
