import { GROUPS_PER_ROW, PARAM_WORDS, SCALAR_SLOTS, type Shader, WORKGROUP_SIZE } from "../../shaders/common.js";
import { DeviceError } from "../errors.js";
import { memo } from "../memo.js";
import { Buffers, ErrorWatch, Usage } from "./buffers.js";
import { patiently } from "./waiting.js";

const COMPUTE_STAGE = 0x4;
const MAP_MODE_READ = 0x1;
/** The default alignment of dynamic uniform offsets. */
const PARAMS_STRIDE = 256;
const PARAMS_BYTES = 4 * (PARAM_WORDS.length + 4);
// A submission stays far below the two seconds after which Windows resets a device.
const DISPATCHES_PER_SUBMISSION = 512;
const ITEMS_PER_SUBMISSION = 2e7;

interface Pipeline {
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
}

/** Later runs on a device reuse its compiled shaders. */
const pipelines = new WeakMap<GPUDevice, Map<string, Pipeline>>();

function compile(device: GPUDevice, { name, code, bindings, writesScalars }: Shader): Pipeline {
  const buffers: GPUBufferBindingLayout[] = [
    { type: "uniform", hasDynamicOffset: true },
    { type: writesScalars ? "storage" : "uniform" },
    ...bindings.map(({ written }): GPUBufferBindingLayout => ({ type: written ? "storage" : "read-only-storage" })),
  ];
  const entries = buffers.map((buffer, binding) => ({ binding, visibility: COMPUTE_STAGE, buffer }));
  const layout = device.createBindGroupLayout({ entries });
  const pipeline = device.createComputePipeline({
    label: name,
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    compute: { module: device.createShaderModule({ label: name, code }), entryPoint: "main" },
  });
  return { pipeline, layout };
}

export interface Launch {
  /** The items to work on. */
  count: number;
  /** Default: a thread per item. */
  groups?: number;
  /** What the shader reads as `params.groups`, if not its own number of workgroups. */
  earlierGroups?: number;
  /** The first slot of the shader's scalars. */
  state?: number;
  constants?: readonly number[];
}

/** Collects dispatches into compute passes, and submits them when the host needs a result or enough have gathered. */
export class Recorder {
  readonly buffers: Buffers;
  readonly scalars: GPUBuffer;
  /** The slot whose first scalar lets dispatches run. Slot 0 always does. */
  gate = 0;
  dispatches = 0;

  private readonly errors: ErrorWatch;
  private readonly params: GPUBuffer;
  private readonly words = new Uint32Array((DISPATCHES_PER_SUBMISSION * PARAMS_STRIDE) / 4);
  private readonly reals = new Float32Array(this.words.buffer);
  private readonly bindGroups = new Map<string, GPUBindGroup>();
  private readonly stagings = new Map<number, GPUBuffer[]>();
  private pending: { pipeline: GPUComputePipeline; bindGroup: GPUBindGroup; groups: number }[] = [];
  private pendingItems = 0;

  constructor(private readonly device: GPUDevice) {
    this.errors = new ErrorWatch(device);
    this.buffers = new Buffers(device, this.errors);
    this.params = this.buffers.zeros("params", this.words.byteLength, Usage.UNIFORM | Usage.COPY_DST);
    const usage = Usage.UNIFORM | Usage.STORAGE | Usage.COPY_SRC | Usage.COPY_DST;
    this.scalars = this.buffers.zeros("scalars", 16 * SCALAR_SLOTS, usage);
    this.write(this.scalars, 0, Float32Array.of(1));
  }

  dispatch(shader: Shader, ranges: readonly GPUBufferBinding[], launch: Launch): void {
    const { device } = this;
    const { count, groups = Math.ceil(count / WORKGROUP_SIZE), state = 0, constants = [] } = launch;
    if (groups === 0) return;
    const compiled = memo(pipelines, device, () => new Map<string, Pipeline>());
    const { pipeline, layout } = memo(compiled, shader.name, () => this.errors.during(() => compile(device, shader)));
    const key = `${shader.name} ${ranges.map(({ buffer, offset, size }) => `${this.buffers.idOf(buffer)} ${offset} ${size}`).join()}`;
    const bindGroup = memo(this.bindGroups, key, () => {
      const resources = [
        { buffer: this.params, size: PARAMS_BYTES },
        { buffer: this.scalars },
        ...ranges.map(({ buffer, offset, size }) => ({ buffer, offset, size })),
      ];
      const entries = resources.map((resource, binding) => ({ binding, resource }));
      return this.errors.during(() => device.createBindGroup({ layout, entries }));
    });

    const at = (this.pending.length * PARAMS_STRIDE) / 4;
    const params = { gate: this.gate, state, count, groups: launch.earlierGroups ?? groups };
    PARAM_WORDS.forEach((word, k) => (this.words[at + k] = params[word]));
    this.reals.set(constants, at + PARAM_WORDS.length);
    this.pending.push({ pipeline, bindGroup, groups });
    this.pendingItems += count;
    this.dispatches++;
    if (this.pending.length === DISPATCHES_PER_SUBMISSION || this.pendingItems > ITEMS_PER_SUBMISSION) this.submit();
  }

  /** Writes after all that has been recorded. */
  write(buffer: GPUBuffer, offset: number, values: Float32Array): void {
    this.submit();
    this.buffers.write(buffer, offset, values);
  }

  /** Destroys a buffer after all that has been recorded. */
  release(buffer: GPUBuffer): void {
    this.submit();
    this.buffers.destroy(buffer);
    // Some of them hold on to the buffer, and releases are rare.
    this.bindGroups.clear();
  }

  async read(buffer: GPUBuffer, offset: number, count: number): Promise<Float32Array> {
    const bytes = 4 * count;
    const idle = memo(this.stagings, bytes, () => []);
    const staging = idle.pop() ?? this.buffers.zeros("staging", bytes, Usage.MAP_READ | Usage.COPY_DST);
    this.submit((encoder) => encoder.copyBufferToBuffer(buffer, offset, staging, 0, bytes));
    // Both are asked for at once, so that a read costs one round trip.
    const copying = staging
      .mapAsync(MAP_MODE_READ)
      .then(() => new Float32Array(staging.getMappedRange(), 0, count).slice());
    const [copy, check] = await patiently(Promise.allSettled([copying, this.errors.check()]));
    if (check.status === "rejected") throw check.reason;
    if (copy.status === "rejected") throw new DeviceError("lost", "The GPU device was lost.", { cause: copy.reason });
    staging.unmap();
    idle.push(staging);
    return copy.value;
  }

  private submit(afterwards?: (encoder: GPUCommandEncoder) => void): void {
    const { device, pending } = this;
    if (pending.length === 0 && !afterwards) return;
    this.pending = [];
    this.pendingItems = 0;
    this.errors.during(() => {
      device.queue.writeBuffer(this.params, 0, this.words.buffer, 0, pending.length * PARAMS_STRIDE);
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pending.forEach(({ pipeline, bindGroup, groups }, k) => {
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, bindGroup, [k * PARAMS_STRIDE]);
        pass.dispatchWorkgroups(Math.min(groups, GROUPS_PER_ROW), Math.ceil(groups / GROUPS_PER_ROW));
      });
      pass.end();
      afterwards?.(encoder);
      device.queue.submit([encoder.finish()]);
    });
  }
}
