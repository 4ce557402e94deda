import { Usage } from "../../kernels/gpu/buffers.js";
import { show, suggest } from "../case/wording.js";
import { InputError } from "../errors.js";
import type { Fields, Step } from "../run/results.js";

const USAGE = Usage.VERTEX | Usage.STORAGE | Usage.COPY_SRC | Usage.COPY_DST;

/**
 * A field of a step in a buffer on the caller's device: f32 values without padding, laid out as in `step.fields()`.
 * It can be bound as vertex data or as a storage array, and is the caller's to destroy.
 * @param into A buffer to fill instead of a new one, such as that of the step before.
 */
export function fieldBuffer(
  device: GPUDevice,
  step: Pick<Step, "fields">,
  field: keyof Fields,
  into?: GPUBuffer,
): GPUBuffer {
  const fields = step.fields();
  if (!Object.hasOwn(fields, field)) {
    throw new InputError("field", `there is no field ${show(field)}; ${suggest(String(field), Object.keys(fields))}`);
  }
  const values = new Float32Array(fields[field]);
  // WebGPU would report these late, and only to the device's error handler.
  if (into && (into.size < values.byteLength || !(into.usage & Usage.COPY_DST))) {
    throw new InputError("into", `the buffer needs ${values.byteLength} bytes and the usage COPY_DST`);
  }
  const buffer = into ?? device.createBuffer({ label: field, size: values.byteLength, usage: USAGE });
  device.queue.writeBuffer(buffer, 0, values);
  return buffer;
}
