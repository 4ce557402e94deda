// The functions with which PyLith and others make points of three coordinates from fewer: JOIN($0, $1, 0 * $0).
import { MAX_VALUES } from "../grid/numbers.js";
import type { XmlElement } from "../xml/xml-element.js";
import type { Data } from "./data-items.js";

/** The entries of a tensor. */
const MAX_COLUMNS = 9;

/** @param argument Reads the item that stands for `$index`. */
export async function evaluateFunction(item: XmlElement, argument: (index: number) => Promise<Data>): Promise<Data> {
  const formula = item.require("Function");
  const terms = formula.replace(/\s/g, "").replace(/^JOIN\((.*)\)$/i, "$1");
  const columns: Float64Array[] = [];
  for (const term of terms.split(",")) {
    const [, factor = "1", index] = /^(?:(-?\d+(?:\.\d*)?)\*)?\$(\d+)$/.exec(term) ?? [];
    if (index === undefined || columns.length === MAX_COLUMNS) {
      throw item.error(`the function "${formula}" is not supported; only those like JOIN($0, $1, 0 * $0) are`);
    }
    columns.push((await argument(Number(index))).values.map((value) => Number(factor) * value));
  }

  const [rows, width] = [columns[0].length, columns.length];
  if (columns.some(({ length }) => length !== rows)) throw item.error("the function's arguments differ in length");
  if (rows * width > MAX_VALUES) throw item.error(`the function gives more than ${MAX_VALUES} values`);
  const values = new Float64Array(rows * width).map((_, i) => columns[i % width][Math.floor(i / width)]);
  return { values, shape: [rows, width], isInteger: false };
}
