import { XzReadableStream } from "xz-decompress";

/** VTK's LZMA blocks are xz streams. This fills `output`, and tells whether the block was sound and of that size. */
export async function unpackLzma(block: Uint8Array, output: Uint8Array): Promise<boolean> {
  const input = new ReadableStream<Uint8Array>({
    start(controller) {
      controller.enqueue(block);
      controller.close();
    },
  });
  const reader = new XzReadableStream(input).getReader();
  try {
    for (let filled = 0; ;) {
      const { done, value } = await reader.read();
      if (done) return filled === output.length;
      if (filled + value.length > output.length) break;
      output.set(value, filled);
      filled += value.length;
    }
    // The library unpacks one stream at a time, so one that is left open would hold up all others.
    await reader.cancel();
  } catch {
    // The block is damaged.
  }
  return false;
}
