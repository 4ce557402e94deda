import type { Precision } from "../backend.js";
import { DeviceError } from "../errors.js";
import { memo } from "../memo.js";
import { MAXIMUM_PAGES } from "./wasm.js";

const PAGE = 65536;
/** A cache line: no two allocations share one. */
const ALIGNMENT = 64;

interface Span {
  address: number;
  bytes: number;
}

/** A WebAssembly memory with a first-fit allocator. Its first page is left to the threads. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  /** The most that was ever in use, gaps included. */
  peakBytes = PAGE;
  // Growing the memory replaces these views, so they must not be kept across an allocation.
  u8!: Uint8Array;
  u32!: Uint32Array;
  f32!: Float32Array;
  f64!: Float64Array;

  private readonly constants = new Map<ArrayBufferView, number>();
  private readonly used = new Map<number, number>();
  /** Sorted by address; neighbours are merged. */
  private readonly gaps: Span[] = [{ address: PAGE, bytes: (MAXIMUM_PAGES - 2) * PAGE }];

  /** @param expectedBytes Reserved at once, since each growth sets off a garbage collection. */
  constructor(
    readonly shared: boolean,
    expectedBytes = 0,
  ) {
    try {
      this.memory = new WebAssembly.Memory({
        initial: Math.min(16 + Math.ceil(expectedBytes / PAGE), MAXIMUM_PAGES / 4),
        maximum: MAXIMUM_PAGES,
        shared,
      });
    } catch (cause) {
      throw new DeviceError("out-of-memory", "No address space is left for a WebAssembly memory.", { cause });
    }
    this.refreshViews();
  }

  /** The address of that many bytes. */
  allocate(wanted: number, zeroed = true): number {
    const bytes = ALIGNMENT * Math.ceil(Math.max(wanted, 1) / ALIGNMENT);
    const gap = this.gaps.find((candidate) => candidate.bytes >= bytes);
    if (!gap)
      throw new DeviceError("out-of-memory", "The problem needs more than the 4 GiB that WebAssembly can address.");
    const { address } = gap;
    this.reserve(address + bytes);
    gap.address += bytes;
    gap.bytes -= bytes;
    // Memory that was never handed out is zero already, and touching it would only fault its pages in early.
    if (zeroed) this.f64.fill(0, address / 8, Math.min(address + bytes, this.peakBytes) / 8);
    this.peakBytes = Math.max(this.peakBytes, address + bytes);
    this.used.set(address, bytes);
    return address;
  }

  /** Copies an array in, with that many zero bytes behind it. */
  copyOf(array: ArrayBufferView, padding = 0): number {
    const address = this.allocate(array.byteLength + padding, false);
    this.u8.fill(0, address + array.byteLength, address + array.byteLength + padding);
    this.u8.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), address);
    return address;
  }

  /** A copy that all who ask share, and nobody frees. */
  constant(array: ArrayBufferView, padding: number): number {
    return memo(this.constants, array, () => this.copyOf(array, padding));
  }

  /** Copies `scale` times the values in, with a SIMD register of zeros behind them. */
  reals(values: Float64Array, precision: Precision, scale = 1): number {
    const bytes = values.length * this[precision].BYTES_PER_ELEMENT;
    const address = this.allocate(bytes + 16, false);
    this.u8.fill(0, address + bytes, address + bytes + 16);
    this.write(address, values, precision, scale);
    return address;
  }

  write(address: number, values: Float64Array, precision: Precision, scale: number): void {
    if (precision === "f64" && scale === 1) return this.f64.set(values, address / 8);
    // Plain loops, one for each type: on shared memory, a `set` that converts is slower than these.
    if (precision === "f32") {
      const target = this.f32.subarray(address / 4);
      for (let i = 0; i < values.length; i++) target[i] = scale * values[i];
    } else {
      const target = this.f64.subarray(address / 8);
      for (let i = 0; i < values.length; i++) target[i] = scale * values[i];
    }
  }

  read(address: number, count: number, precision: Precision, values: Float64Array): void {
    if (precision === "f32") {
      const source = this.f32.subarray(address / 4);
      for (let i = 0; i < count; i++) values[i] = source[i];
    } else values.set(this.f64.subarray(address / 8, address / 8 + count));
  }

  free(address: number): void {
    const bytes = this.used.get(address);
    if (bytes === undefined) return;
    this.used.delete(address);
    const next = this.gaps.findIndex((gap) => gap.address > address);
    this.gaps.splice(next, 0, { address, bytes });
    for (const k of [next, next - 1]) {
      const [low, high] = [this.gaps[k], this.gaps[k + 1]];
      if (k < 0 || low.address + low.bytes !== high.address) continue;
      low.bytes += high.bytes;
      this.gaps.splice(k + 1, 1);
    }
  }

  private reserve(end: number): void {
    const pages = this.u8.length / PAGE;
    if (end <= this.u8.length) return;
    // Untouched pages cost nothing, while each growth stops every thread: grow boldly.
    const target = Math.min(MAXIMUM_PAGES - 1, Math.max(Math.ceil(end / PAGE), 2 * pages));
    try {
      this.memory.grow(target - pages);
    } catch (cause) {
      throw new DeviceError("out-of-memory", `Out of memory: ${Math.round(target / 16)} MiB could not be reserved.`, {
        cause,
      });
    }
    this.refreshViews();
  }

  private refreshViews(): void {
    const { buffer } = this.memory;
    this.u8 = new Uint8Array(buffer);
    this.u32 = new Uint32Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.f64 = new Float64Array(buffer);
  }
}
