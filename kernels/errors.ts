/** The base of every error that porogpu throws on purpose. */
export class PorogpuError extends Error {
  override name = "PorogpuError";
}

export type DeviceFault = "unavailable" | "lost" | "out-of-memory" | "validation" | "wrong-result" | "internal";

/** The device is missing, lost or out of memory, refused the work, or does it wrongly. */
export class DeviceError extends PorogpuError {
  override name = "DeviceError";

  constructor(
    readonly kind: DeviceFault,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
