// Counts what runs create and give back, by wrapping the platform's own constructors and methods.
import { setImmediate as nextTurn } from "node:timers/promises";

/** Things that are opened, and must be closed. */
class Ledger {
  opened = 0;
  open = 0;

  /** Returns the function that closes the entry, however often it is called. */
  add() {
    let isOpen = true;
    this.opened++;
    this.open++;
    return () => {
      if (isOpen) this.open--;
      isOpen = false;
    };
  }
}

/** Things that the collector must be able to take. */
class Watchlist {
  #references = [];

  add(object) {
    this.#references.push(new WeakRef(object));
    return object;
  }

  toJSON() {
    return { opened: this.#references.length, open: this.#references.filter((weak) => weak.deref()).length };
  }
}

function closingOnDestroy(resource, ledger) {
  const [close, destroy] = [ledger.add(), resource.destroy];
  resource.destroy = function () {
    close();
    destroy.call(this);
  };
  return resource;
}

function wrapResult(prototype, method, wrap) {
  const original = prototype[method];
  prototype[method] = function (...parameters) {
    return wrap(original.apply(this, parameters));
  };
}

export class Census {
  buffers = new Ledger();
  devices = new Ledger();
  workers = new Ledger();
  memories = new Watchlist();
  meshes = new Watchlist();
  #exits = [];

  constructor() {
    const construct = (Memory, parameters) => this.memories.add(new Memory(...parameters));
    WebAssembly.Memory = new Proxy(WebAssembly.Memory, { construct });
    process.on("worker", (worker) => {
      const close = this.workers.add();
      this.#exits.push(new Promise((resolve) => worker.once("exit", resolve)).then(close));
    });
  }

  /** @param classes Dawn's `GPUAdapter` and `GPUDevice`. */
  watchGpu({ GPUAdapter, GPUDevice }) {
    wrapResult(GPUAdapter.prototype, "requestDevice", async (device) => closingOnDestroy(await device, this.devices));
    wrapResult(GPUDevice.prototype, "createBuffer", (buffer) => closingOnDestroy(buffer, this.buffers));
  }

  /** The counts and the bytes in use, once workers have ended and garbage is collected. */
  async take() {
    // Workers do not keep the process alive. The timer does, and gives up on one that never ends.
    let timer;
    await Promise.race([
      Promise.all(this.#exits.splice(0)),
      new Promise((resolve) => (timer = setTimeout(resolve, 20_000))),
    ]);
    clearTimeout(timer);
    // Weak references hold until the turn ends, and native objects let go of theirs a collection later.
    for (let round = 0; round < 4; round++) {
      await nextTurn();
      globalThis.gc();
    }
    const { heapUsed, arrayBuffers, external } = process.memoryUsage();
    return { ...JSON.parse(JSON.stringify(this)), bytes: { heapUsed, arrayBuffers, external } };
  }
}
