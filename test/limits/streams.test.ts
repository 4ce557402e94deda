import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import * as platform from "../../kernels/platform.js";
import { gunzip } from "../../src/mesh/formats/streams.js";
import { readBytes } from "../../src/run/read-bytes.js";

const LIMIT = { most: 100_000, of: "bytes", remedy: "Send less" };
const noise = (length: number): Uint8Array => new Uint8Array(length).map((_, i) => Math.imul(i, i * i + 7) >>> 19);

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

/** As in a page, with a server that sends kilobytes for as long as they are taken. */
function serve(kilobytes: number, headers = {}): { sent: number; isCancelled: boolean } {
  const state = { sent: 0, isCancelled: false };
  const body = new ReadableStream({
    pull: (stream) =>
      state.sent < kilobytes ? stream.enqueue(new Uint8Array(1000).fill(++state.sent)) : stream.close(),
    cancel: () => void (state.isCancelled = true),
  });
  vi.spyOn(platform, "nodeModule").mockReturnValue(undefined);
  vi.stubGlobal("fetch", async () => new Response(body, { headers }));
  return state;
}

test("a response that announces too much is not read", async () => {
  const state = serve(Infinity, { "Content-Length": "100001" });
  await expect(readBytes("a", LIMIT)).rejects.toThrow("a: 100,001 bytes are more than the limit of 100,000. Send less");
  expect(state.sent).toBeLessThan(3);
  expect(state.isCancelled).toBe(true);
});

test.each([{}, { "Content-Length": "10" }])(
  "a response without end is cut off, with the headers %j",
  async (headers) => {
    const state = serve(Infinity, headers);
    await expect(readBytes("a", LIMIT)).rejects.toThrow("a: more bytes than the limit of 100,000");
    expect(state.isCancelled).toBe(true);
  },
);

test("a response just at the limit arrives whole and in order, though it announces less", async () => {
  serve(100, { "Content-Length": "10" });
  const bytes = await readBytes("a", LIMIT);
  expect([bytes.length, bytes[0], bytes[1000], bytes.at(-1)]).toEqual([100_000, 1, 2, 100]);
});

test("a pipe is read to its end, but not beyond the limit", async () => {
  const folder = mkdtempSync(join(tmpdir(), "porogpu-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const pipe = join(folder, "pipe");
  execFileSync("mkfifo", [pipe]);
  const through = async (bytes: Uint8Array) => (await Promise.all([readBytes(pipe, LIMIT), writeFile(pipe, bytes)]))[0];
  expect(Buffer.compare(await through(noise(100_000)), noise(100_000))).toBe(0);
  await expect(through(noise(100_001))).rejects.toThrow("more bytes than the limit");
});

test("gzip data of many slices and two members unpack, and any that are cut short say so", async () => {
  const plain = noise(200_000);
  const packed = gzipSync(plain);
  expect(Buffer.compare(await gunzip(Buffer.concat([packed, packed]), "a"), Buffer.concat([plain, plain]))).toBe(0);
  for (let length = packed.length - 1; length > 3; length = Math.floor(0.7 * length)) {
    await expect(gunzip(packed.subarray(0, length), "a")).rejects.toThrow("cut short");
  }
});
