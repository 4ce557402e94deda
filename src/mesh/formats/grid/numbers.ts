import type { InputError } from "../../../errors.js";
import type { TextScanner } from "../text-scanner.js";

/** Makes an error at a known place in a file. */
export type ErrorAt = (cause: string) => InputError;

export interface NumberType {
  bytes: number;
  isInteger: boolean;
  get(view: DataView, at: number, littleEndian: boolean): number;
}

const integer = (bytes: number, get: NumberType["get"]): NumberType => ({ bytes, isInteger: true, get });
const lowWord = (view: DataView, at: number, little: boolean): number => view.getUint32(little ? at : at + 4, little);

const NUMBER_TYPES = new Map<string, NumberType>([
  ["int8", integer(1, (view, at) => view.getInt8(at))],
  ["uint8", integer(1, (view, at) => view.getUint8(at))],
  ["int16", integer(2, (view, at, little) => view.getInt16(at, little))],
  ["uint16", integer(2, (view, at, little) => view.getUint16(at, little))],
  ["int32", integer(4, (view, at, little) => view.getInt32(at, little))],
  ["uint32", integer(4, (view, at, little) => view.getUint32(at, little))],
  // In two words, since BigInt would cost an allocation for each value.
  ["int64", integer(8, (view, at, le) => view.getInt32(le ? at + 4 : at, le) * 2 ** 32 + lowWord(view, at, le))],
  ["uint64", integer(8, (view, at, le) => view.getUint32(le ? at + 4 : at, le) * 2 ** 32 + lowWord(view, at, le))],
  ["float32", { bytes: 4, isInteger: false, get: (view, at, little) => view.getFloat32(at, little) }],
  ["float64", { bytes: 8, isInteger: false, get: (view, at, little) => view.getFloat64(at, little) }],
]);

/** The type of a name such as `UInt8` or `float64`. */
export function numberType(name: string): NumberType | undefined {
  return NUMBER_TYPES.get(name.toLowerCase());
}

export function decodeNumbers(bytes: Uint8Array, type: NumberType, littleEndian: boolean): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const values = new Float64Array(Math.floor(bytes.length / type.bytes));
  for (let i = 0; i < values.length; i++) values[i] = type.get(view, i * type.bytes, littleEndian);
  return values;
}

/** Reads numbers from text. `what` is what messages call them. */
export function scanNumbers(scanner: TextScanner, count: number, what: string): Float64Array {
  // A number and its separator take two bytes at least, so a false count allocates no more than the text could hold.
  const room = Math.ceil((scanner.bytes.length - scanner.position) / 2);
  const values = new Float64Array(Math.min(count, room));
  for (let i = 0; i < count; i++) {
    if (scanner.atEnd()) throw scanner.error(`${what} ends after ${i} of its ${count} values`);
    values[i] = startsWithLetter(scanner) ? nonFinite(scanner, what) : scanner.real();
  }
  return values;
}

const [MINUS, UPPER_A] = [0x2d, 0x41];

function startsWithLetter({ bytes, position }: TextScanner): boolean {
  return bytes[bytes[position] === MINUS ? position + 1 : position] >= UPPER_A;
}

/** Results hold these where a field is undefined, which is no reason to refuse their mesh. */
function nonFinite(scanner: TextScanner, what: string): number {
  const start = scanner.position;
  const word = scanner.word().toLowerCase();
  if (/^-?nan(\(\w*\))?$/.test(word)) return NaN;
  if (/^-?inf(inity)?$/.test(word)) return word.startsWith("-") ? -Infinity : Infinity;
  scanner.position = start;
  throw scanner.unexpected(`a number of ${what}`);
}

export function product(factors: Iterable<number>): number {
  return [...factors].reduce((total, factor) => total * factor, 1);
}
