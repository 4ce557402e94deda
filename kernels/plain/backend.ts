import type { Host, LinearOperator, Pause, Resource, Scalars, Vector } from "../backend.js";
import { checkFactors } from "../factors.js";
import { memo } from "../memo.js";
import { type OperatorData, sizeOf } from "../operators.js";
import type { Assignment, VectorKernel } from "../vector-kernel.js";
import { BATCH, Batch } from "./batch.js";
import { elementProduct, productValues, sparseProduct } from "./products.js";

interface Values extends Resource {
  values: Float64Array;
}

const valuesOf = (held: Vector | Scalars<string>): Float64Array => (held as unknown as Values).values;
const batchOf = (assignments: readonly Assignment[]): Batch => new Batch(assignments.map(([, value]) => value));
const passes = new WeakMap<VectorKernel, Record<"each" | "after", Batch>>();

/** Interprets the kernels in JavaScript, in f64, where WebAssembly is forbidden or lacks SIMD. It is much slower. */
export class PlainBackend implements Host {
  readonly precision = "f64";
  readonly queued = false;
  readonly counters = { dispatches: 0, scalarReads: 0, fieldReads: 0, peakBytes: 0 };
  readonly productValues = productValues;
  readonly view = valuesOf;
  private bytes = 0;
  private gate?: Scalars<string>;

  constructor(private readonly pause?: Pause) {}

  vector(length: number): Vector & Values {
    const held = [8 * length];
    this.counters.peakBytes = Math.max(this.counters.peakBytes, (this.bytes += held[0]));
    return { length, values: new Float64Array(length), release: () => void (this.bytes -= held.pop() ?? 0) };
  }

  slice(vector: Vector, offset: number, length: number): Vector & Values {
    return { length, values: valuesOf(vector).subarray(offset, offset + length), release: () => undefined };
  }

  scalars<Name extends string>(names: readonly Name[]): Scalars<Name> & Values {
    return { names, values: new Float64Array(names.length), release: () => undefined };
  }

  operator(data: OperatorData, scale = 1, factors?: Vector): LinearOperator & Resource {
    checkFactors(data, factors);
    const product =
      data.kind === "sparse" ? sparseProduct(data, scale) : elementProduct(data, scale, factors && valuesOf(factors));
    return {
      ...sizeOf(data),
      apply: (x, y) => void (this.dispatch() && product(valuesOf(x), valuesOf(y).fill(0))),
      release: () => undefined,
    };
  }

  run(
    kernel: VectorKernel,
    vectors: Record<string, Vector>,
    constants: Record<string, number> = {},
    scalars?: Scalars<string>,
  ): void {
    if (!this.dispatch()) return;
    const { set, sum } = kernel;
    const { each, after } = memo(passes, kernel, () => ({
      each: batchOf([...set, ...sum]),
      after: batchOf(kernel.after),
    }));
    const state = scalars ? valuesOf(scalars) : new Float64Array();
    const spread = ({ inputs }: Batch): void => {
      kernel.scalars.forEach((name, k) => inputs.get(name)?.fill(state[k]));
      kernel.constants.forEach((name) => inputs.get(name)?.fill(constants[name]));
    };

    spread(each);
    const read = kernel.vectors.filter((name) => each.inputs.has(name));
    const [sources, slots] = [read.map((name) => valuesOf(vectors[name])), read.map((name) => each.inputs.get(name)!)];
    const targets = set.map(([name]) => valuesOf(vectors[name]));
    const totals = new Float64Array(sum.length);
    for (let first = 0, { length } = vectors[kernel.vectors[0]]; first < length; first += BATCH) {
      const count = Math.min(BATCH, length - first);
      for (let k = 0; k < slots.length; k++) for (let i = 0; i < count; i++) slots[k][i] = sources[k][first + i];
      each.run();
      for (let k = 0; k < each.outputs.length; k++) {
        const output = each.outputs[k];
        if (k < set.length) for (let i = 0; i < count; i++) targets[k][first + i] = output[i];
        else for (let i = 0; i < count; i++) totals[k - set.length] += output[i];
      }
    }
    sum.forEach(([name], k) => (state[kernel.scalars.indexOf(name)] = totals[k]));

    spread(after);
    after.run();
    kernel.after.forEach(([name], k) => (state[kernel.scalars.indexOf(name)] = after.outputs[k][0]));
  }

  skipUnless(gate: Scalars<string> | undefined): void {
    this.gate = gate;
  }

  write(vector: Vector, values: Float64Array, scale = 1): void {
    const target = valuesOf(vector);
    for (let i = 0; i < values.length; i++) target[i] = scale * values[i];
  }

  async read(vector: Vector, into: Float64Array = new Float64Array(vector.length)): Promise<Float64Array> {
    this.counters.fieldReads++;
    into.set(valuesOf(vector));
    await this.pause?.();
    return into;
  }

  async readScalars<Name extends string>(scalars: Scalars<Name>): Promise<Record<Name, number>> {
    this.counters.scalarReads++;
    const named = Object.fromEntries(scalars.names.map((name, k) => [name, valuesOf(scalars)[k]]));
    await this.pause?.();
    return named as Record<Name, number>;
  }

  /** The garbage collector owns all that it hands out. */
  dispose(): void {}

  /** Counts a kernel, unless the gate is shut. */
  private dispatch(): boolean {
    const isOpen = !this.gate || valuesOf(this.gate)[0] > 0;
    if (isOpen) this.counters.dispatches++;
    return isOpen;
  }
}
