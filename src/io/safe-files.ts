// Writing that a kill or a full disk cannot leave half done.
import { type FileHandle, open, readFile, rename, rm } from "node:fs/promises";
import { getSystemErrorMap } from "node:util";
import { PorogpuError } from "../errors.js";

const FULL = ["ENOSPC", "EDQUOT", "EFBIG"];

export function describeFailure(error: unknown): string {
  const { code, errno, message } = error as NodeJS.ErrnoException;
  const description = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  return description ? `${description} (${code})` : message;
}

async function writing(path: string, action: () => Promise<void>): Promise<void> {
  try {
    await action();
  } catch (error) {
    const isFull = FULL.includes((error as NodeJS.ErrnoException).code ?? "");
    const remedy = isFull ? ". What was written before is intact: make room, and resume the run" : "";
    throw new PorogpuError(`${path}: cannot write the file: ${describeFailure(error)}${remedy}`, { cause: error });
  }
}

async function withFile(path: string, flags: string, action: (file: FileHandle) => Promise<void>): Promise<void> {
  const file = await open(path, flags);
  try {
    await action(file);
  } finally {
    await file.close();
  }
}

async function writeAt(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
  }
}

/** Undefined if there is no such file. */
export async function readIfThere(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw new PorogpuError(`${path}: cannot read the file: ${describeFailure(error)}`, { cause: error });
  }
}

/**
 * The file is the old one or the new one at every moment.
 * @param durably Also after a power cut, at the cost of waiting for the disk.
 * @param partial Where it is written first. Writers that may overlap need one each.
 */
export function replaceFile(
  path: string,
  bytes: Uint8Array,
  durably = false,
  partial = `${path}.partial`,
): Promise<void> {
  return writing(path, async () => {
    try {
      await withFile(partial, "w", async (file) => {
        await writeAt(file, bytes, 0);
        if (durably) await file.sync();
      });
      await rename(partial, path);
    } catch (error) {
      await rm(partial, { force: true }).catch(() => undefined);
      throw error;
    }
  });
}

/** A text that grows before a fixed tail, at the same cost however long it is. A failed write is taken back. */
export class GrowingFile {
  private constructor(
    private readonly path: string,
    private readonly tail: string,
    /** Where the tail starts, in bytes. */
    private end: number,
  ) {}

  static async create(path: string, text: string, tail = ""): Promise<GrowingFile> {
    await replaceFile(path, Buffer.from(text + tail));
    return new GrowingFile(path, tail, Buffer.byteLength(text));
  }

  async add(text: string): Promise<void> {
    const { path, tail, end } = this;
    await writing(path, () =>
      withFile(path, "r+", async (file) => {
        try {
          await writeAt(file, Buffer.from(text + tail), end);
        } catch (error) {
          await file.truncate(end + Buffer.byteLength(tail));
          await writeAt(file, Buffer.from(tail), end);
          throw error;
        }
      }),
    );
    this.end += Buffer.byteLength(text);
  }
}
