import type { Balance } from "../../run/results.js";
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
export function showBalance(balance: Balance, dimension: number): void {
  const [force, volume] = dimension === 2 ? ["N/m", "m²"] : ["N", "m³"];
  const boundaries = Object.entries(balance.boundaries);
  const { injected, drained, stored, imbalance } = balance.fluid;
  const totals = { Injected: [injected], Drained: [drained], Stored: [stored], Imbalance: [imbalance] };
  byId("balance").replaceChildren(
    table(
      [withUnit("Reaction", force), ..."xyz".slice(0, dimension)],
      boundaries.map(([name, { reaction }]) => [name, withoutNoise(reaction)]),
    ),
    table(
      ["Outflow", withUnit("rate", `${volume}/s`), withUnit("so far", volume)],
      boundaries.map(([name, { outflow, drained }]) => [name, [outflow, drained]]),
    ),
    table(["Fluid since t = 0", withUnit("volume", volume)], Object.entries(totals)),
  );
}
