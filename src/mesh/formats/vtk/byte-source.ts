import type { ErrorAt } from "../grid/numbers.js";

/** Gives the next `length` bytes. It fails, before it allocates, if there cannot be so many. */
export type ByteSource = (length: number) => Uint8Array;

const CUT_SHORT = "its data end too soon; the file may have been cut short";

export function rawSource(bytes: Uint8Array, error: ErrorAt): ByteSource {
  let at = 0;
  return (length) => {
    if (at + length > bytes.length) throw error(CUT_SHORT);
    return bytes.subarray(at, (at += length));
  };
}

const [BLANK, PADDING, INVALID] = [64, 65, 66];
const DIGITS = new Uint8Array(256).fill(INVALID).fill(BLANK, 0, 0x21);
DIGITS["=".charCodeAt(0)] = PADDING;
[..."ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"].forEach((digit, value) => {
  DIGITS[digit.charCodeAt(0)] = value;
});

/** Unlike `atob`, this reads on after padding: some writers encode a header and its data apart, and some as one. */
export function base64Source(text: Uint8Array, error: ErrorAt): ByteSource {
  const state = { at: 0, bits: 0, bitCount: 0 };
  return (length) => {
    let { at, bits, bitCount } = state;
    if (length > text.length - at) throw error(CUT_SHORT);
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; at++) {
      if (at === text.length) throw error(CUT_SHORT);
      const digit = DIGITS[text[at]];
      if (digit < BLANK) {
        bits = (bits << 6) | digit;
        bitCount += 6;
        if (bitCount >= 8) bytes[filled++] = bits >> (bitCount -= 8);
      } else if (digit === PADDING) {
        bitCount = 0;
      } else if (digit === INVALID) {
        throw error(`its data hold ${JSON.stringify(String.fromCharCode(text[at]))}, which is not base64`);
      }
    }
    Object.assign(state, { at, bits, bitCount });
    return bytes;
  };
}
