import type { Backend, Host, Pause, Precision } from "./backend.js";
import { CpuBackend } from "./cpu/backend.js";
import { Machine } from "./cpu/machine.js";
import { PlainBackend } from "./plain/backend.js";

/** The CPU's backends. Disposing of the host disposes of both. */
export interface Cpu {
  host: Host;
  /** The backend nearest to that precision, and a description of it. */
  solver(precision: Precision): { device: Backend; adapter: string };
}

/** The magic number, the version, and a section that declares one function type with a SIMD result. */
const SIMD_MODULE = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 5, 1, 0x60, 0, 1, 0x7b);
let verdict: boolean | undefined;

/** Only compiling shows whether a page's policy allows it. Once, since each refusal is reported. */
export function hasWebAssembly(): boolean {
  try {
    return (verdict ??= Boolean(new WebAssembly.Module(SIMD_MODULE)));
  } catch {
    return (verdict = false);
  }
}

export function openCpu(threads = 1, expectedBytes?: number, pause?: Pause): Cpu {
  if (!hasWebAssembly()) {
    const host = new PlainBackend(pause);
    return { host, solver: () => ({ device: host, adapter: "JavaScript, f64, 1 thread" }) };
  }
  const machine = new Machine(threads, expectedBytes);
  const host = new CpuBackend(machine, "f64", pause);
  return {
    host,
    solver: (precision) => ({
      device: precision === "f64" ? host : new CpuBackend(machine, precision, pause),
      adapter: `WebAssembly SIMD, ${precision}, ${threads} thread${threads > 1 ? "s" : ""}`,
    }),
  };
}
