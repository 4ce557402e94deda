// The functions with which PyLith and others make points of three coordinates from fewer: JOIN($0, $1, 0 * $0).
import { LIMITS, MAX_COMPONENTS } from "../../../limits.js";
import type { XmlElement } from "../xml/xml-element.js";
import type { Data } from "./data-items.js";

/** @param argument Reads the item that stands for `$index`. */
export async function evaluateFunction(item: XmlElement, argument: (index: number) => Promise<Data>): Promise<Data> {
  const formula = item.require("Function");
  const terms = formula.replace(/\s/g, "").replace(/^JOIN\((.*)\)$/i, "$1");
  const columns: Float64Array[] = [];
  for (const term of terms.split(",")) {
    const [, factor = "1", index] = /^(?:(-?\d+(?:\.\d*)?)\*)?\$(\d+)$/.exec(term) ?? [];
    if (index === undefined || columns.length === MAX_COMPONENTS) {
      throw item.error(`the function "${formula}" is not supported; only those like JOIN($0, $1, 0 * $0) are`);
    }
    columns.push((await argument(Number(index))).values.map((value) => Number(factor) * value));
  }

  const [rows, width] = [columns[0].length, columns.length];
  if (columns.some(({ length }) => length !== rows)) throw item.error("the function's arguments differ in length");
  item.file.tally.add(LIMITS.values, rows * width, item.error);
  const values = new Float64Array(rows * width).map((_, i) => columns[i % width][Math.floor(i / width)]);
  return { values, shape: [rows, width], isInteger: false };
}
