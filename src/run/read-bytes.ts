import type * as FsPromises from "node:fs/promises";
import { nodeModule } from "../../kernels/platform.js";
import { InputError } from "../errors.js";
import { beyond, type Limit, LIMITS, within } from "../limits.js";
import { MissingFileError } from "../mesh/formats/open-file.js";
import { collect, readStream } from "../mesh/formats/streams.js";

export const NO_SUCH_FILE = "there is no such file";

const CAUSES: Record<string, string> = {
  ENOENT: NO_SUCH_FILE,
  EISDIR: "this is a folder, not a file",
  EACCES: "permission to read it was denied",
};

/** The contents of a file in Node, or of a URL in a browser. One that is known to be beyond the limit is not read. */
export async function readBytes(path: string, limit: Limit): Promise<Uint8Array> {
  const files = nodeModule("node:fs/promises");
  try {
    return await (files ? readFile(files, path, limit) : download(path, limit));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code = "", message } = error as NodeJS.ErrnoException;
    const Failure = code === "ENOENT" || code === "404" ? MissingFileError : InputError;
    throw new Failure(path, CAUSES[code] ?? `it cannot be read: ${message}`);
  }
}

async function readFile(files: typeof FsPromises, path: string, limit: Limit): Promise<Uint8Array> {
  const file = await files.open(path);
  try {
    const stats = await file.stat();
    if (stats.isFile() && within(limit, stats.size, path) > 0) return await file.readFile();
    // A pipe or a device. One buffer serves all reads, since a pipe may fill little of it.
    const buffer = new Uint8Array(2 ** 20);
    const next = async (): Promise<Uint8Array | undefined> => {
      const { bytesRead } = await file.read(buffer, 0, buffer.length, null);
      return bytesRead > 0 ? buffer.slice(0, bytesRead) : undefined;
    };
    const bound = unsized(limit);
    const bytes = await collect(next, bound.most);
    if (bytes) return bytes;
    throw beyond(bound, path);
  } finally {
    await file.close();
  }
}

async function download(url: string, limit: Limit): Promise<Uint8Array> {
  const { ok, status, headers, body } = await fetch(url);
  if (!ok) throw Object.assign(new Error(`the server answered ${status}`), { code: String(status) });
  if (!body) return new Uint8Array();
  const announced = Number(headers.get("Content-Length")) || 0;
  if (announced > limit.most) {
    await body.cancel();
    throw beyond(limit, url, announced);
  }
  // Under a Content-Encoding, more arrives than was announced.
  const bound = { ...unsized(limit), most: Math.max(unsized(limit).most, announced) };
  const bytes = await readStream(body, bound.most);
  if (bytes) return bytes;
  throw beyond(bound, url);
}

function unsized(limit: Limit): Limit {
  return limit.most <= LIMITS.unsizedBytes.most ? limit : LIMITS.unsizedBytes;
}
