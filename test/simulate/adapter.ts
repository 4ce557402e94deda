import { afterAll, beforeAll, vi } from "vitest";

/**
 * Runs a file's GPU tests on llvmpipe, where a dispatch costs a tenth of what it does on SwiftShader.
 * An adapter that POROGPU_ADAPTER names already is kept.
 */
export function useQuickAdapter(): void {
  if (process.platform !== "linux" || process.env.POROGPU_ADAPTER) return;
  beforeAll(() => void vi.stubEnv("POROGPU_ADAPTER", "llvmpipe"));
  afterAll(() => void vi.unstubAllEnvs());
}
