import { nodeModule } from "../platform.js";

/** Short enough not to be felt by the rest of the process. */
const LONGEST_NAP_MS = 2;

/**
 * Waits for the device. Dawn in Node polls at every turn of the event loop, which takes a whole core, so there
 * each turn naps for a twentieth of the time waited so far.
 */
export async function patiently<T>(outcome: Promise<T>): Promise<T> {
  if (!nodeModule("node:os")) return outcome;
  const pillow = new Int32Array(new SharedArrayBuffer(4));
  const started = performance.now();
  const nap = (): void => {
    const milliseconds = Math.min((performance.now() - started) / 20, LONGEST_NAP_MS);
    if (milliseconds > 0.05) Atomics.wait(pillow, 0, 0, milliseconds);
    turn = setImmediate(nap);
  };
  let turn = setImmediate(nap);
  try {
    return await outcome;
  } finally {
    clearImmediate(turn);
  }
}
