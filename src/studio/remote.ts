import type { Failure, Methods, Reply, RunEvent } from "./protocol.js";

export class RemoteError extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

/** What a call rejects with once its worker has been closed. There is nothing to tell the user. */
export class Closed extends Error {}

export function failureFrom(error: unknown): Failure {
  if (error instanceof RemoteError) return error.failure;
  return { message: error instanceof Error ? error.message : String(error) };
}

/** A worker, whose methods return promises. */
export class Remote {
  private readonly worker = new Worker(new URL("./studio-worker.js", import.meta.url), { type: "module" });
  private readonly pending = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  private lastId = 0;
  private ended?: Error;

  constructor(onEvent?: (event: RunEvent) => void) {
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (this.ended) return;
      if ("event" in data) return onEvent?.(data.event);
      const call = this.pending.get(data.id)!;
      this.pending.delete(data.id);
      if ("failure" in data) call.reject(new RemoteError(data.failure));
      else call.resolve(data.value);
    };
    this.worker.onerror = ({ message }) => this.end(new Error(`The worker failed: ${message ?? "it did not load"}`));
  }

  get isBusy(): boolean {
    return this.pending.size > 0;
  }

  get hasFailed(): boolean {
    return this.ended !== undefined && !(this.ended instanceof Closed);
  }

  call<Name extends keyof Methods>(
    method: Name,
    ...args: Parameters<Methods[Name]>
  ): Promise<Awaited<ReturnType<Methods[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.ended) return reject(this.ended);
      this.pending.set(++this.lastId, { resolve, reject });
      this.worker.postMessage({ id: this.lastId, method, args });
    });
  }

  /** A call without an answer. If the worker has failed, the next `call` says so. */
  tell<Name extends keyof Methods>(method: Name, ...args: Parameters<Methods[Name]>): void {
    this.call(method, ...args).catch(() => undefined);
  }

  close(): void {
    this.end(new Closed());
  }

  private end(reason: Error): void {
    this.ended ??= reason;
    this.worker.terminate();
    for (const call of this.pending.values()) call.reject(reason);
    this.pending.clear();
  }
}
