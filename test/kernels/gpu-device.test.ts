import { describe, expect, onTestFinished, test } from "vitest";
import { DeviceError } from "../../kernels/errors.js";
import { findAdapter } from "../../kernels/gpu/adapter.js";
import { GpuBackend } from "../../kernels/gpu/backend.js";
import { assign, dot, update } from "../../src/linalg/vectors.js";
import { ADAPTERS, download, openBackend, requireAdapter, upload } from "../support/backends.js";

describe.each(ADAPTERS)("on %s", (name) => {
  /** A device of the test's own, with default limits. */
  async function openOwn(): Promise<{ device: GPUDevice; backend: GpuBackend }> {
    const device = await (await requireAdapter(name)).requestDevice();
    onTestFinished(() => device.destroy());
    return { device, backend: new GpuBackend(device) };
  }

  test("the adapter is known to be software", async () => {
    expect(await findAdapter(false, name)).toBeNull();
  });

  test("a dispatch of more than 65,535 workgroups reaches every item", async () => {
    const backend = await openBackend(name);
    const rowCount = 65_535 * 64 + 1001;
    const rowStart = new Uint32Array(rowCount + 1).map((_, row) => row);
    const [column, values] = [new Uint32Array(rowCount), new Float64Array(rowStart.subarray(1))];
    const block = { height: 1, width: 1 };
    const y = backend.vector(rowCount);
    backend
      .operator({ kind: "sparse", block, rowCount, columnCount: 1, rowStart, column, values })
      .apply(upload(backend, [2]), y);
    expect((await backend.read(y)).findIndex((value, row) => value !== 2 * (row + 1))).toBe(-1);
  });

  test("a vector beyond the device's limit is a DeviceError, after which the backend still works", async () => {
    const { device, backend } = await openOwn();
    const allocate = () => backend.vector(device.limits.maxStorageBufferBindingSize / 4 + 1);
    expect(allocate).toThrow(DeviceError);
    expect(allocate).toThrow(/too large for this GPU/);
    expect(await download(backend, upload(backend, [1, 2]))).toEqual([1, 2]);
  });

  test("a destroyed device gives a DeviceError rather than zeros", async () => {
    const { device, backend } = await openOwn();
    const [x, y] = [upload(backend, [1, 2, 3]), backend.vector(3)];
    expect(await download(backend, x)).toEqual([1, 2, 3]);
    device.destroy();
    assign(backend, y, 2, x);
    await expect(backend.read(y)).rejects.toThrow(DeviceError);
    await expect(dot(backend, x, x)).rejects.toThrow(DeviceError);
  });

  test("so does a device that is destroyed during a read", async () => {
    const { device, backend } = await openOwn();
    const reading = backend.read(upload(backend, [1, 2, 3]));
    device.destroy();
    await expect(reading).rejects.toThrow(DeviceError);
  });

  test("refused work is a DeviceError, and does not reach the error scope of the device's owner", async () => {
    const { device, backend } = await openOwn();
    device.pushErrorScope("validation");
    const x = upload(backend, [1, 2, 3]);
    // WebGPU forbids one buffer in a writable binding and in another.
    update(backend, x, 1, x);
    await expect(backend.read(x)).rejects.toThrow(/WebGPU refused the work/);
    expect(await device.popErrorScope()).toBeNull();
  });

  test("no read gives values after work was refused, since the whole submission is lost", async () => {
    const { backend } = await openOwn();
    const [x, y] = [upload(backend, [1, 2, 3]), backend.vector(3)];
    assign(backend, y, 2, x);
    update(backend, x, 1, x);
    const reads = await Promise.allSettled([backend.read(x), backend.read(y)]);
    expect(reads.map(({ status }) => status)).toEqual(["rejected", "rejected"]);
  });

  test("a released vector is refused", async () => {
    const backend = await openBackend(name);
    const [x, y] = [upload(backend, [1]), backend.vector(1)];
    assign(backend, y, 1, x);
    x.release();
    expect(() => assign(backend, y, 1, x)).toThrow(DeviceError);
    await expect(backend.read(x)).rejects.toThrow(DeviceError);
  });
});

test("an unknown adapter is a DeviceError that lists the known ones", async () => {
  await expect(findAdapter(true, "voodoo")).rejects.toThrow(/must be one of .*swiftshader, llvmpipe/);
});
