import { isSoftware } from "../../../kernels/gpu/adapter.js";

export const FORMAT = "rgba8unorm";
/** WebGPU copies a texture's rows at multiples of 256 bytes. */
const ROW_PIXELS = 64;

/** Where a frame of one size ends up. */
export interface Output {
  texture(): GPUTexture;
  /** Submits the frame, and resolves when `canvas` shows it. */
  finish(encoder: GPUCommandEncoder): Promise<void> | undefined;
  canvas: OffscreenCanvas;
  destroy(): void;
}

export function createOutput(device: GPUDevice, width: number, height: number): Output {
  // Chromium may have no way to share a software adapter's textures with a canvas, and then loses the device.
  const isShared = device.adapterInfo && !isSoftware(device.adapterInfo);
  return (isShared ? sharedOutput : readBackOutput)(device, new OffscreenCanvas(width, height));
}

function sharedOutput(device: GPUDevice, canvas: OffscreenCanvas): Output {
  const context = canvas.getContext("webgpu")!;
  context.configure({ device, format: FORMAT, alphaMode: "opaque" });
  return {
    canvas,
    texture: () => context.getCurrentTexture(),
    finish: (encoder) => void device.queue.submit([encoder.finish()]),
    destroy: () => context.unconfigure(),
  };
}

function readBackOutput(device: GPUDevice, canvas: OffscreenCanvas): Output {
  const size = [canvas.width, canvas.height];
  const paddedWidth = Math.ceil(canvas.width / ROW_PIXELS) * ROW_PIXELS;
  const { RENDER_ATTACHMENT, COPY_SRC } = GPUTextureUsage;
  const texture = device.createTexture({ size, format: FORMAT, usage: RENDER_ATTACHMENT | COPY_SRC });
  const { COPY_DST, MAP_READ } = GPUBufferUsage;
  const buffer = device.createBuffer({ size: 4 * paddedWidth * canvas.height, usage: COPY_DST | MAP_READ });
  return {
    canvas,
    texture: () => texture,
    async finish(encoder) {
      encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: 4 * paddedWidth }, size);
      device.queue.submit([encoder.finish()]);
      await buffer.mapAsync(GPUMapMode.READ);
      const image = new ImageData(new Uint8ClampedArray(buffer.getMappedRange()), paddedWidth);
      canvas.getContext("2d")!.putImageData(image, 0, 0);
      buffer.unmap();
    },
    destroy() {
      texture.destroy();
      buffer.destroy();
    },
  };
}
