import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A run was stopped from outside, in good order. */
export class Interruption extends Error {
  /** What shells give a process that the signal killed. */
  readonly status: number;

  constructor(signal: (typeof SIGNALS)[number]) {
    super(signal);
    this.status = 128 + constants.signals[signal];
  }
}

/** Aborts at these signals. Further ones are ignored for a second, since npm and schedulers repeat them. */
export function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  let firstAt: number | undefined;
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      const interruption = new Interruption(signal);
      if (performance.now() - (firstAt ??= performance.now()) > 1000) process.exit(interruption.status);
      controller.abort(interruption);
    });
  }
  return controller.signal;
}
