import type * as Fs from "node:fs";
import type * as FsPromises from "node:fs/promises";
import type * as Os from "node:os";
import type * as WorkerThreads from "node:worker_threads";

interface NodeModules {
  "node:fs": typeof Fs;
  "node:fs/promises": typeof FsPromises;
  "node:os": typeof Os;
  "node:worker_threads": typeof WorkerThreads;
}

/** One of Node's own modules, or undefined in a browser. Not being an import, it is invisible to bundlers. */
export function nodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] | undefined {
  const node = (globalThis as { process?: { getBuiltinModule?: (name: string) => unknown } }).process;
  return node?.getBuiltinModule?.(name) as NodeModules[Name] | undefined;
}
