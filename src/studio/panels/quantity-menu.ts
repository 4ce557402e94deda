import { type AnyFields, type FieldKey, listFields } from "../../run/quantities.js";
import { describeQuantity, parseQuantity, quantitiesOf } from "../../viewer/quantities.js";
import type { Quantity } from "../../viewer/types.js";
import { element } from "../dom.js";

/** What every run has, for the time before there is one. */
const PLAIN = (["displacement", "pressure", "stress", "flux"] as const).map((key) => ({ key }));
/** In plane strain these are zero, but zz is not. */
const ONLY_IN_3D = /^[xy]?z$/;
/** The stresses are many, and would hide the rest. */
const rankOf = ({ key }: { key: FieldKey }): number => Number(key === "stress") - Number(key === "pressure");

/** Those of a step, with the first pressure first. */
export function quantitiesIn(fields: AnyFields | undefined, dimension: number): Quantity[] {
  return (fields ? listFields(fields) : PLAIN)
    .toSorted((a, b) => rankOf(a) - rankOf(b))
    .flatMap(quantitiesOf)
    .filter((quantity) => dimension === 3 || !ONLY_IN_3D.test(parseQuantity(quantity).part ?? ""));
}

/** A choice among the quantities of a run. It returns to the wanted one as soon as a run has that. */
export class QuantityMenu<Extra extends string = never> {
  private wanted?: string;
  private offered?: string;

  /** @param extras Further entries, by value. */
  constructor(
    private readonly select: HTMLSelectElement,
    private readonly extras = {} as Record<Extra, string>,
  ) {
    select.addEventListener("input", () => (this.wanted = select.value));
  }

  get value(): Quantity | Extra {
    return this.select.value as Quantity | Extra;
  }

  choose(wanted: string | undefined): void {
    this.wanted = wanted;
    const values = [...this.select.options].map(({ value }) => value);
    this.select.selectedIndex = Math.max(0, values.indexOf(wanted!));
  }

  offer(quantities: Quantity[]): void {
    // An open menu would close at each frame.
    if (JSON.stringify(quantities) === this.offered) return;
    this.offered = JSON.stringify(quantities);
    const titles = quantities.map((quantity) => [quantity, describeQuantity(quantity).title]);
    const entries = [...titles, ...Object.entries<string>(this.extras)];
    this.select.replaceChildren(...entries.map(([value, title]) => element("option", { value }, title)));
    this.choose(this.wanted);
  }
}
