import type { Counters, Host, LinearOperator, Pause, Precision, Resource, Scalars, Vector } from "../backend.js";
import { checkFactors } from "../factors.js";
import { memo } from "../memo.js";
import { type OperatorData, type Pattern, sizeOf, type SparseMatrix } from "../operators.js";
import type { VectorKernel } from "../vector-kernel.js";
import { ElementProducts } from "./element-product.js";
import { Lanes } from "./lanes.js";
import type { Machine } from "./machine.js";
import { productValues } from "./matrix-product.js";
import { scrapOffset } from "./product.js";
import { MAXIMUM_PARTS } from "./protocol.js";
import { sparseProduct } from "./sparse-product.js";
import { VectorPass } from "./vector-pass.js";

interface CpuVector extends Vector {
  address: number;
}

interface CpuScalars<Name extends string = string> extends Scalars<Name> {
  values: Float64Array;
}

/** WebAssembly SIMD kernels in one precision. Every call finishes before it returns. */
export class CpuBackend implements Host {
  readonly queued = false;
  private readonly lanes: Lanes;
  private readonly elements: ElementProducts;
  private readonly passes = new Map<VectorKernel, VectorPass>();
  private readonly counts = { dispatches: 0, scalarReads: 0, fieldReads: 0 };
  private gate?: CpuScalars;

  constructor(
    private readonly machine: Machine,
    readonly precision: Precision,
    private readonly pause?: Pause,
  ) {
    this.lanes = new Lanes(precision);
    this.elements = new ElementProducts(machine, this.lanes);
  }

  get counters(): Counters {
    return { ...this.counts, peakBytes: this.machine.heap.peakBytes };
  }

  vector(length: number): CpuVector {
    const address = this.machine.heap.allocate(scrapOffset(length, this.lanes, MAXIMUM_PARTS));
    return { length, address, release: this.releasing([address]) };
  }

  slice(vector: Vector, offset: number, length: number): CpuVector {
    return { length, address: (vector as CpuVector).address + offset * this.lanes.bytes, release: () => undefined };
  }

  scalars<Name extends string>(names: readonly Name[]): CpuScalars<Name> {
    return { names, values: new Float64Array(names.length), release: () => undefined };
  }

  operator(data: OperatorData, scale = 1, factors?: Vector): LinearOperator & Resource {
    checkFactors(data, factors);
    const { machine, lanes } = this;
    const { program, parts, table, allocations } =
      data.kind === "sparse"
        ? sparseProduct(machine, lanes, data, scale)
        : this.elements.make(data, scale, (factors as CpuVector | undefined)?.address);
    return {
      ...sizeOf(data),
      apply: (x, y) => {
        if (this.dispatch())
          machine.execute(program, parts, [(x as CpuVector).address, (y as CpuVector).address, table]);
      },
      release: this.releasing(allocations),
    };
  }

  view(vector: Vector): Float64Array {
    const first = (vector as CpuVector).address / 8;
    return this.machine.heap.f64.subarray(first, first + vector.length);
  }

  productValues(a: SparseMatrix, b: SparseMatrix, pattern: Pattern): Float64Array {
    return productValues(this.machine, a, b, pattern);
  }

  run(
    kernel: VectorKernel,
    vectors: Record<string, Vector>,
    constants?: Record<string, number>,
    scalars?: Scalars<string>,
  ): void {
    if (!this.dispatch()) return;
    const pass = memo(this.passes, kernel, () => new VectorPass(this.machine, this.lanes, kernel));
    pass.run(vectors as Record<string, CpuVector>, constants, (scalars as CpuScalars | undefined)?.values);
  }

  skipUnless(gate: Scalars<string> | undefined): void {
    this.gate = gate as CpuScalars | undefined;
  }

  write(vector: Vector, values: Float64Array, scale = 1): void {
    this.machine.heap.write((vector as CpuVector).address, values, this.precision, scale);
  }

  async read(vector: Vector, values: Float64Array = new Float64Array(vector.length)): Promise<Float64Array> {
    this.counts.fieldReads++;
    this.machine.heap.read((vector as CpuVector).address, vector.length, this.precision, values);
    await this.pause?.();
    return values;
  }

  async readScalars<Name extends string>(scalars: Scalars<Name>): Promise<Record<Name, number>> {
    this.counts.scalarReads++;
    const { names, values } = scalars as CpuScalars<Name>;
    const named = {} as Record<Name, number>;
    names.forEach((name, k) => (named[name] = values[k]));
    await this.pause?.();
    return named;
  }

  dispose(): void {
    this.machine.dispose();
  }

  /** Frees once, since the addresses may have new owners by a second call. */
  private releasing(addresses: number[]): () => void {
    return () => addresses.splice(0).forEach((address) => this.machine.heap.free(address));
  }

  /** Counts a kernel, unless the gate is shut. */
  private dispatch(): boolean {
    const { gate } = this;
    if (gate && !(gate.values[0] > 0)) return false;
    this.counts.dispatches++;
    return true;
  }
}
