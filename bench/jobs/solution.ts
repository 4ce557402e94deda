import { findAdapter } from "../../kernels/gpu/adapter.js";
import { nodeModule } from "../../kernels/platform.js";
import { type Case, simulate } from "../../src/index.js";
import { openBackends } from "../../src/run/backends.js";
import type { BackendChoice } from "./model.js";

/** The name of what a large problem would run on. It rejects if there is no such backend here. */
export async function describeBackend({ choice }: { choice: BackendChoice }): Promise<string> {
  const backends = await openBackends(choice, 100_000);
  backends.close();
  return backends.adapter;
}

/** Null in a page, which is not told. */
function peakResidentBytes(): number | null {
  const files = nodeModule("node:fs");
  if (!files) return null;
  if (process.platform !== "linux") return 1024 * process.resourceUsage().maxRSS;
  // On Linux, maxRSS starts at the size of the parent process.
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(files.readFileSync("/proc/self/status", "utf8"))![1]);
}

/** One `simulate`, as a user calls it. With `defaultLimits`, on a device that was asked for nothing more. */
export async function solveCase(job: { problem: Case; choice: BackendChoice; defaultLimits?: boolean }) {
  const device = job.defaultLimits ? await (await findAdapter(true))!.requestDevice() : undefined;
  try {
    const result = await simulate(job.problem, { ...job.choice, device, onNotice: () => undefined });
    const { adapter, unknowns, scheme, seconds, work, notices, probes } = result;
    return { adapter, unknowns, scheme, seconds, work, notices, probes, residentBytes: peakResidentBytes() };
  } finally {
    device?.destroy();
  }
}
