import { DeviceError } from "../errors.js";
import { memo } from "../memo.js";
import { nodeModule } from "../platform.js";
import { Heap } from "./heap.js";
import { JOB, MAXIMUM_PARTS, takeParts, Word, type WorkerStart } from "./protocol.js";
import { type Code, type Entry, instantiate, Routine } from "./wasm.js";

/** A routine, ready to run on one machine. */
export interface Program {
  entry: Entry;
  /** Where workers find its module. */
  codeAddress: number;
  codeBytes: number;
}

/** Modules hold no state, so later runs reuse them, already optimised. */
const modules = new Map<string, { bytes: Uint8Array; module: WebAssembly.Module }>();

/** How many threads can share memory here: a page must be cross-origin isolated for more than one. */
export function usableThreads(wanted?: number): number {
  const os = nodeModule("node:os");
  if (!os && !globalThis.crossOriginIsolated) return 1;
  // Beyond eight, memory bandwidth and the cells shared between parts eat the gain.
  return Math.min(wanted ?? Math.min(os?.availableParallelism() ?? navigator.hardwareConcurrency, 8), MAXIMUM_PARTS);
}

/** A worker that fails to start costs only speed, because the other threads take its parts. */
function startWorker(start: WorkerStart): { terminate(): unknown } {
  const threads = nodeModule("node:worker_threads");
  if (!threads) {
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    worker.postMessage(start);
    return worker;
  }
  const worker = new threads.Worker(new URL("./worker.js", import.meta.url), { execArgv: [] });
  worker.on("error", () => undefined).unref();
  worker.postMessage(start);
  return worker;
}

/** The memory and the threads that the CPU backends of one run share. */
export class Machine {
  readonly heap: Heap;
  private readonly programs = new Map<string, Program>();
  private readonly workers: { terminate(): unknown }[] = [];
  private readonly control?: Int32Array;

  constructor(
    readonly threads: number,
    expectedBytes?: number,
  ) {
    this.heap = new Heap(threads > 1, expectedBytes);
    if (threads === 1) return;
    this.control = new Int32Array(this.heap.memory.buffer, 0, 1024);
    try {
      for (let thread = 1; thread < threads; thread++) {
        this.workers.push(startWorker({ memory: this.heap.memory, thread, threads }));
      }
    } catch {
      // A page's policy may forbid workers.
    }
  }

  /** The program of that name, written and compiled on first use. */
  program(name: string, write: (routine: Routine) => Code): Program {
    return memo(this.programs, name, () => {
      const { heap } = this;
      const { bytes, module } = memo(modules, `${name} ${heap.shared}`, () => {
        const routine = new Routine();
        const bytes = routine.encode(name, write(routine), heap.shared);
        return { bytes, module: new WebAssembly.Module(bytes) };
      });
      return { entry: instantiate(module, heap.memory), codeAddress: heap.copyOf(bytes), codeBytes: bytes.length };
    });
  }

  /**
   * Into how many parts to cut a job of about that many SIMD instructions. A hand-over costs a few thousand,
   * and with several parts each, threads that run at different speeds still finish together.
   */
  partsFor(instructions: number, perThread = 2): number {
    if (this.threads === 1 || instructions < 20_000) return 1;
    const most = Math.min(perThread, Math.floor(MAXIMUM_PARTS / this.threads));
    return this.threads * Math.min(most, Math.ceil(instructions / 40_000 / this.threads));
  }

  /** Runs a program to its end. */
  execute(program: Program, parts: number, words: readonly number[]): void {
    const { control, heap } = this;
    for (let k = 0; k < words.length; k++) heap.u32[JOB / 4 + k] = words[k];
    if (parts === 1 || !control) return program.entry(JOB, 0);

    control[Word.codeAddress] = program.codeAddress;
    control[Word.codeBytes] = program.codeBytes;
    control[Word.pages] = heap.u8.length / 65536;
    control[Word.parts] = parts;
    Atomics.store(control, Word.pending, parts);
    for (let part = 0; part < parts; part++) Atomics.store(control, Word.open + 16 * part, 1);
    this.announce(control);
    takeParts(control, 0, this.threads, () => program.entry);
    // A page's main thread may not block, and the wait is short.
    while (Atomics.load(control, Word.pending) > 0);
    if (Atomics.load(control, Word.failed)) throw new DeviceError("internal", "A WebAssembly kernel failed.");
  }

  dispose(): void {
    if (!this.control) return;
    Atomics.store(this.control, Word.stop, 1);
    this.announce(this.control);
    for (const worker of this.workers.splice(0)) worker.terminate();
  }

  private announce(control: Int32Array): void {
    Atomics.add(control, Word.epoch, 1);
    if (Atomics.load(control, Word.sleepers) > 0) Atomics.notify(control, Word.epoch);
  }
}
