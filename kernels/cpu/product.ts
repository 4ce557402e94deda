import type { Lanes } from "./lanes.js";
import type { Program } from "./machine.js";
import { type Code, i32, type Routine } from "./wasm.js";

/** An operator laid out in the heap. Its program takes three words: the addresses of x, of y and of `table`. */
export interface Product {
  program: Program;
  parts: number;
  /** A row of words per part, which tells the program where that part's data lies. */
  table: number;
  /** Everything that it allocated. */
  allocations: number[];
}

export const TABLE_WORDS = 16;

/** The k-th word of the running part's row in the table. */
export function tableWord(routine: Routine, k: number, rowWords = TABLE_WORDS): Code {
  return i32.load(i32.plus(routine.argument(2), i32.times(routine.part, i32.of(4 * rowWords))), 4 * k);
}

/** Behind each vector's values, every part has this much room for writes that it must discard. */
export const SCRAP_BYTES = 256;

/** The bytes of a vector's values, in whole SIMD registers. */
export function valueBytes(length: number, lanes: Lanes): number {
  return 16 * Math.ceil(length / lanes.count);
}

/** Where a part's scrap lies, counted from the start of a vector. */
export function scrapOffset(length: number, lanes: Lanes, part: number): number {
  return 64 * Math.ceil(valueBytes(length, lanes) / 64) + part * SCRAP_BYTES;
}
