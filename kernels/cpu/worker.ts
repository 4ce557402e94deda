import { memo } from "../memo.js";
import { nodeModule } from "../platform.js";
import { takeParts, Word, type WorkerStart } from "./protocol.js";
import { type Entry, instantiate } from "./wasm.js";

/**
 * Waking a thread costs the caller more than many a kernel takes, so a worker spins before it sleeps: for a
 * millisecond or two while jobs keep coming, and only briefly during set-up, when the compiler needs the core.
 */
const SPINS = { fewest: 10_000, most: 400_000 };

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

  for (let patience = SPINS.fewest; ;) {
    const epoch = Atomics.load(control, Word.epoch);
    if (Atomics.load(control, Word.stop)) return;
    takeParts(control, thread, threads, entry);
    let spins = patience;
    while (spins > 0 && Atomics.load(control, Word.epoch) === epoch) spins--;
    patience = spins > 0 ? Math.min(patience + SPINS.fewest, SPINS.most) : Math.max(patience / 2, SPINS.fewest);
    if (spins > 0) continue;
    Atomics.add(control, Word.sleepers, 1);
    Atomics.wait(control, Word.epoch, epoch);
    Atomics.sub(control, Word.sleepers, 1);
  }
}

const port = nodeModule("node:worker_threads")?.parentPort;
if (port) port.once("message", serve);
else addEventListener("message", (event: MessageEvent<WorkerStart>) => serve(event.data), { once: true });
