import { type Ledger, listLedgers, termsOf } from "../../run/quantities.js";
import type { Balance, Fluids } from "../../run/results.js";
import { byId, element, headingRow, tableRow, withUnit } from "../dom.js";
import { formatValue } from "../format.js";

/** A component this far below a vector's largest is rounding. */
const NOISE = 1e-12;

function withoutNoise(vector: number[]): number[] {
  const largest = Math.max(...vector.map(Math.abs));
  return vector.map((value) => (Math.abs(value) < NOISE * largest ? 0 : value));
}

function table(headings: (Node | string)[], rows: [name: string, values: number[]][]): HTMLTableElement {
  const texts = (values: number[]): string[] => values.map((value) => formatValue(value));
  return element("table", {}, headingRow(headings), ...rows.map(([name, values]) => tableRow(name, texts(values))));
}

export function clearBalance(reason: string): void {
  byId("balance").replaceChildren(element("p", {}, reason));
}

/** In 2D all is per unit of thickness. */
const UNITS = {
  fluid: { 2: { rate: "m²/s", amount: "m²" }, 3: { rate: "m³/s", amount: "m³" } },
  heat: { 2: { rate: "W/m", amount: "J/m" }, 3: { rate: "W", amount: "J" } },
};

/** What leaves through each boundary, and the totals. */
function tablesOf(ledger: Ledger, boundaries: string[], dimension: 2 | 3): HTMLTableElement[] {
  const { of, network, account } = ledger;
  const { rate, amount } = UNITS[of][dimension];
  const [flow, owner, measure] = of === "heat" ? ["Heat outflow", "Heat", "energy"] : ["Outflow", "Fluid", "volume"];
  const tables = [
    table(
      [flow, withUnit("rate", rate), withUnit("so far", amount)],
      boundaries.map((name) => [name, [ledger.through(name).outflow, ledger.through(name).drained]]),
    ),
    table(
      [`${owner} since t = 0`, withUnit(measure, amount)],
      termsOf(account, "amounts").map(([term, value]) => [term[0].toUpperCase() + term.slice(1), [value]]),
    ),
  ];
  if (network !== undefined) for (const table of tables) table.createCaption().append(`Network ${network}`);
  return tables;
}

export function showBalance(balance: Balance<Fluids>, dimension: 2 | 3): void {
  byId("balance").replaceChildren(
    table(
      [withUnit("Reaction", dimension === 2 ? "N/m" : "N"), ..."xyz".slice(0, dimension)],
      Object.entries(balance.boundaries).map(([name, { reaction }]) => [name, withoutNoise(reaction)]),
    ),
    ...listLedgers(balance).flatMap((ledger) => tablesOf(ledger, Object.keys(balance.boundaries), dimension)),
  );
}
