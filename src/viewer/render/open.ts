import { findAdapter, openDevice } from "../../../kernels/gpu/adapter.js";
import { DeviceError } from "../../errors.js";
import type { Renderer } from "./renderer.js";
import { openWebGl } from "./webgl.js";
import { openWebGpu } from "./webgpu.js";

/** A renderer on the given device, else on one of its own, else through WebGL. */
export async function openRenderer(device?: GPUDevice, mayUseWebGpu = true): Promise<Renderer> {
  if (device) return openWebGpu(device, false);
  let cause: unknown;
  let own: GPUDevice | undefined;
  try {
    const adapter = mayUseWebGpu ? await findAdapter(true) : null;
    if (adapter) return await openWebGpu((own = await openDevice(adapter)), true);
  } catch (error) {
    own?.destroy();
    cause = error;
  }
  const renderer = openWebGl();
  if (!renderer)
    throw new DeviceError("unavailable", "The viewer needs WebGPU or WebGL 2, and has neither here.", { cause });
  return renderer;
}
