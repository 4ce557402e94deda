import { InputError } from "../../errors.js";
import { indicesWhere, rangeOf } from "../../index-arrays.js";

/** A share counts as reached this near to it: in f64, 0.07 of 100 cells is a little more than 7. */
const NEARLY = 1 - 1e-12;

/**
 * The cells to refine, ascending: those with the largest indicators, and among equals those that come first.
 * @param strategy `bulk` is Dörfler's: the fewest cells whose indicators add up to `fraction` of the total.
 *   `largest` takes `fraction` of the cells, rounded up.
 * @param fraction From 0 to 1. With 1 every cell is marked, also those whose indicator is 0.
 */
export function markCells(indicators: Float64Array, strategy: "bulk" | "largest", fraction: number): Uint32Array {
  if (strategy !== "bulk" && strategy !== "largest") {
    throw new InputError("strategy", `must be "bulk" or "largest", not ${JSON.stringify(strategy)}`);
  }
  if (!(fraction >= 0 && fraction <= 1)) throw new InputError("fraction", `must be from 0 to 1, not ${fraction}`);
  const bad = indicators.findIndex((value) => !(value >= 0 && value < Infinity));
  if (bad >= 0) {
    throw new InputError("indicators", `must be finite and not negative, but cell ${bad} has ${indicators[bad]}`);
  }
  if (fraction === 1) return rangeOf(0, indicators.length);

  const descending = indicators.slice().sort().reverse();
  const count =
    strategy === "bulk" ? bulkCount(descending, fraction) : Math.ceil(NEARLY * fraction * indicators.length);
  if (count === 0) return new Uint32Array();
  const least = descending[count - 1];
  let ties = count - descending.indexOf(least);
  return indicesWhere(
    indicators.length,
    (cell) => indicators[cell] > least || (indicators[cell] === least && ties-- > 0),
  );
}

/** How many of the first values make up a share of the sum. They are scaled by the largest, so that it cannot overflow. */
function bulkCount(descending: Float64Array, fraction: number): number {
  const largest = descending[0];
  if (!(largest > 0)) return 0;
  const wanted = NEARLY * fraction * descending.reduce((sum, value) => sum + value / largest, 0);
  let count = 0;
  for (let sum = 0; sum < wanted; count++) sum += descending[count] / largest;
  return count;
}
