/** The base of every error that porogpu raises on purpose. */
export class PorogpuError extends Error {
  override name = "PorogpuError";
}

/** The GPU, or the CPU's WebAssembly memory, is missing, was lost, or refused the work. */
export class DeviceError extends PorogpuError {
  override name = "DeviceError";
}
