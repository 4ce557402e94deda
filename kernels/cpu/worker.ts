import { memo } from "../memo.js";
import { nodeModule } from "../platform.js";
import { takeParts, Word, type WorkerStart } from "./protocol.js";
import { type Entry, instantiate } from "./wasm.js";

/** Waking a thread costs the caller more than many a kernel takes, so spin for a millisecond or two before sleeping. */
const SPINS = 400_000;

function serve({ memory, thread, threads }: WorkerStart): void {
  const control = new Int32Array(memory.buffer, 0, 1024);
  const entries = new Map<number, Entry>();
  let pages = 0;

  const entry = (): Entry => {
    // Growing by nothing makes this thread's instances learn of another thread's growth at once.
    if (pages !== control[Word.pages]) pages = memory.grow(0);
    const address = control[Word.codeAddress] >>> 0;
    return memo(entries, address, () => {
      const bytes = Uint8Array.from(new Uint8Array(memory.buffer, address, control[Word.codeBytes]));
      return instantiate(new WebAssembly.Module(bytes), memory);
    });
  };

  for (;;) {
    const epoch = Atomics.load(control, Word.epoch);
    if (Atomics.load(control, Word.stop)) return;
    takeParts(control, thread, threads, entry);
    let spins = SPINS;
    while (spins > 0 && Atomics.load(control, Word.epoch) === epoch) spins--;
    if (spins > 0) continue;
    Atomics.add(control, Word.sleepers, 1);
    Atomics.wait(control, Word.epoch, epoch);
    Atomics.sub(control, Word.sleepers, 1);
  }
}

const port = nodeModule("node:worker_threads")?.parentPort;
if (port) port.once("message", serve);
else addEventListener("message", (event: MessageEvent<WorkerStart>) => serve(event.data), { once: true });
