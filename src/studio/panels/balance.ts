import type { Balance } from "../../run/results.js";
import { byId, element, headingRow, tableRow } from "../dom.js";
import { formatValue } from "../format.js";

/** A value this far below the largest in its row is rounding. */
const NOISE = 1e-12;

function texts(values: number[]): string[] {
  const largest = Math.max(...values.map(Math.abs));
  return values.map((value) => formatValue(Math.abs(value) < NOISE * largest ? 0 : value));
}

function table(headings: string[], rows: [name: string, values: number[]][]): HTMLTableElement {
  return element("table", {}, headingRow(headings), ...rows.map(([name, values]) => tableRow(name, texts(values))));
}

/** In 2D all is per unit of thickness. */
export function showBalance(balance: Balance | undefined, dimension = 3): void {
  const panel = byId("balance");
  if (!balance)
    return panel.replaceChildren(element("p", {}, "Run the case to see its reactions and its fluid balance."));
  const [force, volume] = dimension === 2 ? ["N/m", "m²"] : ["N", "m³"];
  const boundaries = Object.entries(balance.boundaries);
  const { injected, drained, stored, imbalance } = balance.fluid;
  const totals = { Injected: [injected], Drained: [drained], Stored: [stored], Imbalance: [imbalance] };
  panel.replaceChildren(
    table(
      [`Reaction, ${force}`, ..."xyz".slice(0, dimension)],
      boundaries.map(([name, { reaction }]) => [name, reaction]),
    ),
    table(
      ["Outflow", `now, ${volume}/s`, `so far, ${volume}`],
      boundaries.map(([name, { outflow, drained }]) => [name, [outflow, drained]]),
    ),
    table(["Fluid since t = 0", volume], Object.entries(totals)),
  );
}
