import type { Pause } from "../../kernels/backend.js";

/** Seconds since it was made, not counting those spent in `excluding`. */
export class Stopwatch {
  private started = performance.now();

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  async excluding(task: () => unknown): Promise<void> {
    const before = performance.now();
    await task();
    this.started += performance.now() - before;
  }
}

const MILLISECONDS_BETWEEN_PAUSES = 40;

/** A message, unlike a timer, is not held back in a hidden tab. */
function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Lets the event loop turn now and then, so that a page stays alive and an abort can arrive. */
export function pacer(signal?: AbortSignal): Pause {
  let last = performance.now();
  return () => {
    signal?.throwIfAborted();
    if (performance.now() - last < MILLISECONDS_BETWEEN_PAUSES) return undefined;
    return nextTask().then(() => {
      last = performance.now();
      signal?.throwIfAborted();
    });
  };
}

/** The time left, from the latest steps: the first ones, which fill the solvers' bases, are much slower. */
export function secondsLeft(finishedAt: readonly number[], stepsLeft: number): number | undefined {
  const done = finishedAt.length - 1;
  if (done === 0) return undefined;
  const recent = Math.ceil(done / 2);
  return ((finishedAt[done] - finishedAt[done - recent]) / recent) * stepsLeft;
}
