import type { Range } from "../../sweep/ranges.js";
import { element } from "../dom.js";
import { formatValue } from "../format.js";
import { isOutside, shareOf, valueAt } from "./scale.js";

const PLACES = 200;
const inFull = (value: number): string => formatValue(value, 17);

/** One parameter. The thumb says what is wanted, and the number what the results on the page belong to. */
export class Slider {
  readonly node: HTMLElement;
  private readonly thumb: HTMLInputElement;
  private readonly field: HTMLInputElement;
  private readonly warning = element("p", { className: "message notice", hidden: true }, "Outside the trained range");
  private shown = NaN;
  private isTyping = false;

  constructor(
    key: string,
    private readonly range: Range,
    start: number,
    onChange: (value: number) => void,
  ) {
    const thumb = (this.thumb = element("input", { type: "range", max: String(PLACES), ariaLabel: key }));
    const field = (this.field = element("input", { autocomplete: "off", spellcheck: false }));
    const want = (value: number): void => {
      this.isTyping = false;
      field.setCustomValidity("");
      thumb.ariaValueText = inFull(value);
      onChange(value);
    };
    const place = (value: number): void => void (thumb.valueAsNumber = PLACES * shareOf(range, value));

    thumb.oninput = () => want(valueAt(range, thumb.valueAsNumber / PLACES));
    field.oninput = () => {
      this.isTyping = true;
      field.setCustomValidity("");
    };
    field.onchange = () => {
      const value = Number(field.value.trim().replaceAll("−", "-") || NaN);
      if (Number.isFinite(value)) {
        place(value);
        return want(value);
      }
      field.value = inFull(this.shown);
      field.setCustomValidity(`Give a number, such as ${inFull(range.from)}.`);
      field.reportValidity();
    };
    field.onblur = () => (this.isTyping = false);
    place(start);
    thumb.ariaValueText = inFull(start);
    this.show(start);

    const ends = [formatValue(range.from), range.scale === "log" ? "logarithmic" : "", formatValue(range.to)];
    this.node = element(
      "div",
      { className: "parameter" },
      element("label", {}, element("span", {}, key), field),
      thumb,
      element("small", {}, ...ends.map((text) => element("span", {}, text))),
      this.warning,
    );
  }

  show(value: number): void {
    this.warning.hidden = !isOutside(this.range, value);
    if (!this.isTyping) this.field.value = inFull(value);
    this.shown = value;
  }
}
