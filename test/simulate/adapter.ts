import { afterAll, beforeAll, vi } from "vitest";
import { openDevice } from "../../kernels/gpu/adapter.js";
import { requireAdapter } from "../support/backends.js";

let lasting: Promise<Pick<GPUAdapter, "info" | "limits" | "requestDevice">> | undefined;

/** llvmpipe, handing out one device that no run can destroy. */
async function lastingAdapter() {
  const adapter = await requireAdapter("llvmpipe");
  const device = Object.defineProperty(await openDevice(adapter), "destroy", { value() {} });
  return { info: adapter.info, limits: adapter.limits, requestDevice: async () => device };
}

/**
 * Runs a file's GPU tests on llvmpipe, where a dispatch costs a tenth of what it does on SwiftShader, and on one
 * device, since compiling its shaders takes longer than a small run. An adapter that POROGPU_ADAPTER names is kept.
 */
export function useQuickAdapter(): void {
  if (process.platform !== "linux" || process.env.POROGPU_ADAPTER) return;
  beforeAll(() => void vi.stubGlobal("navigator", { gpu: { requestAdapter: () => (lasting ??= lastingAdapter()) } }));
  afterAll(() => void vi.unstubAllGlobals());
}
