import { InputError } from "../errors.js";

/** UTF-8, or UTF-16 as Windows tools write it. `TextDecoder` drops the byte-order mark. */
export function decodeText(bytes: Uint8Array, path: string): string {
  const [first, second] = bytes;
  let encoding = "utf-8";
  // Without a mark, the zero byte of the first ASCII character shows the order.
  if ((first === 0xff && second === 0xfe) || second === 0) encoding = "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) encoding = "utf-16be";
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes("\0")) throw new InputError(path, "not a text file in UTF-8 or UTF-16");
  return text;
}
