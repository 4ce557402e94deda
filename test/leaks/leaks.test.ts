import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";

type Counted = Record<"buffers" | "devices" | "workers" | "memories" | "meshes", { opened: number; open: number }>;

interface Census extends Counted {
  bytes: Record<"heapUsed" | "arrayBuffers" | "external", number>;
  listeners: Record<"signal" | "process", number>;
  handles: string[];
}

/** Compilers and lazily made feedback would grow the heap for hundreds of runs, and hide a small leak. */
const FLAGS = [
  "--expose-gc",
  "--no-opt",
  "--no-maglev",
  "--no-sparkplug",
  "--no-lazy-feedback-allocation",
  "--no-flush-bytecode",
];
const LLVMPIPE = { POROGPU_ADAPTER: "llvmpipe", EGL_PLATFORM: "surfaceless", LIBGL_ALWAYS_SOFTWARE: "1" };
/** Bytes, from run 20 to run 100, in which the heap was measured to gain 11,000. */
const GROWTH = { heapUsed: 100_000, arrayBuffers: 10_000, external: 10_000 };
/** Milliseconds. */
const HUNG_AFTER = 300_000;

/** Rejects unless the process ends by itself. */
async function hundredRuns(backends: "cpu" | "mixed"): Promise<{ surprises: unknown[]; early: Census; late: Census }> {
  const script = fileURLToPath(new URL("hundred-runs.js", import.meta.url));
  const options = { env: { ...process.env, ...LLVMPIPE }, timeout: HUNG_AFTER };
  return JSON.parse((await promisify(execFile)(process.execPath, [...FLAGS, script, backends], options)).stdout);
}

test.each(["cpu", "mixed"] as const)(
  "a hundred runs that finish, fail or are aborted leave nothing behind (%s)",
  async (backends) => {
    const { surprises, early, late } = await hundredRuns(backends);
    expect(surprises).toEqual([]);

    const onGpu = backends === "mixed" ? (["buffers", "devices"] as const) : [];
    for (const kind of ["workers", "memories", "meshes", ...onGpu] as const) {
      expect(late[kind].opened, `${kind} were counted`).toBeGreaterThan(early[kind].opened);
      // The caller's own device must outlast the runs.
      expect.soft(late[kind].open, kind).toBe(kind === "devices" ? 1 : 0);
    }
    expect.soft(late.listeners).toEqual({ signal: 0, process: early.listeners.process });
    expect.soft(late.handles).toEqual(early.handles);
    for (const kind of ["heapUsed", "arrayBuffers", "external"] as const) {
      expect.soft(late.bytes[kind] - early.bytes[kind], kind).toBeLessThan(GROWTH[kind]);
    }
  },
  2 * HUNG_AFTER,
);
