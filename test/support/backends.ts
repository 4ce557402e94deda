import { expect, onTestFinished } from "vitest";
import type { Backend, Precision, Vector } from "../../kernels/backend.js";
import { CpuBackend } from "../../kernels/cpu/backend.js";
import { Machine } from "../../kernels/cpu/machine.js";
import { adapterName, findAdapter, openDevice } from "../../kernels/gpu/adapter.js";
import { GpuBackend } from "../../kernels/gpu/backend.js";
import { PlainBackend } from "../../kernels/plain/backend.js";

/** The distance from 1 to the next number. */
export const EPSILON: Record<Precision, number> = { f32: 2 ** -23, f64: 2 ** -52 };

export const ADAPTERS = ["swiftshader", "llvmpipe"] as const;
export type Adapter = (typeof ADAPTERS)[number];

export const TARGETS = ["f64", "f32", "plain", ...ADAPTERS] as const;
export type Target = (typeof TARGETS)[number];

/** Every target, then the CPU again with its jobs cut into parts. */
export const TARGETS_AND_THREADS: [Target, number][] = [
  ...TARGETS.map((target): [Target, number] => [target, 1]),
  ["f64", 2],
  ["f64", 3],
  ["f32", 2],
  ["f32", 3],
];

export async function requireAdapter(name: Adapter): Promise<GPUAdapter> {
  const adapter = await findAdapter(true, name);
  if (!adapter) throw new Error(`The software adapter ${name} is missing; npm test installs it.`);
  expect(adapterName(adapter.info).toLowerCase()).toContain(name);
  return adapter;
}

/** The tests of a file share their devices, and so their compiled shaders. */
const devices: Partial<Record<Adapter, GPUDevice>> = {};

/**
 * A backend that lasts until the running test ends. The source has no worker.js beside it,
 * so with several threads the calling thread does every part.
 */
export async function openBackend(target: Target, threads = 1): Promise<Backend> {
  if (target === "plain") return new PlainBackend();
  const backend =
    target === "f32" || target === "f64"
      ? new CpuBackend(new Machine(threads), target)
      : new GpuBackend((devices[target] ??= await openDevice(await requireAdapter(target))));
  onTestFinished(() => backend.dispose());
  return backend;
}

export function upload(backend: Backend, values: ArrayLike<number>): Vector {
  const vector = backend.vector(values.length);
  backend.write(vector, Float64Array.from(values));
  return vector;
}

export async function download(backend: Backend, vector: Vector): Promise<number[]> {
  return [...(await backend.read(vector))];
}
