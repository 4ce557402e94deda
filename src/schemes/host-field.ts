import type { Backend, LinearOperator, Scalars, Vector } from "../../kernels/backend.js";
import { vectorKernel } from "../../kernels/vector-kernel.js";
import { vectorOf } from "../linalg/vectors.js";

/** Errors do not add up from step to step, so a step may err by the tolerance of this many steps' change. */
const STEPS_OF_CHANGE = 10;

const balance = vectorKernel({
  name: "balance",
  vectors: ["residual", "image", "coupled", "free"],
  scalars: ["norm2"],
  constants: ["sign"],
  each: ({ residual, image, coupled, free, sign }) => {
    const rest = free.times(residual.minus(image).plus(sign.times(coupled)));
    return { set: { residual: rest }, sum: { norm2: rest.squared() } };
  },
});

const advance = vectorKernel({
  name: "increment",
  vectors: ["x", "image", "before", "imageBefore"],
  scalars: ["norm2"],
  each: ({ x, image, before, imageBefore }) => ({
    set: { before: x, imageBefore: image },
    sum: { norm2: x.minus(before).times(image.minus(imageBefore)) },
  }),
});

/** One field's f64 side of a step: the residual of its prediction, and how much the field is changing. */
export class HostField {
  readonly x: Vector;
  readonly residual: Vector;
  private readonly work: Record<"image" | "coupled" | "before" | "imageBefore", Vector>;
  private readonly free: Vector;
  private readonly scalars: Scalars<"norm2">;
  /** The length of the path of the predictions so far, in the energy norm. */
  private travelled?: number;

  /** The field's equation is `operator` x − sign · `coupling` (the other field) = load. `norm` may replace its energy. */
  constructor(
    private readonly host: Backend,
    private readonly equation: {
      operator: LinearOperator;
      coupling: LinearOperator;
      sign: 1 | -1;
      norm?: LinearOperator;
    },
    free: Float64Array,
    private readonly unit: number,
  ) {
    const [x, residual, image, coupled, before, imageBefore] = Array.from({ length: 6 }, () =>
      host.vector(free.length),
    );
    [this.x, this.residual, this.work] = [x, residual, { image, coupled, before, imageBefore }];
    this.free = vectorOf(host, free);
    this.scalars = host.scalars(["norm2"]);
  }

  predict(values: Float64Array, load: Float64Array): void {
    this.host.write(this.x, values, 1 / this.unit);
    this.host.write(this.residual, load, this.unit);
  }

  /** Turns the load into the residual on the free entries, and returns its Euclidean norm. */
  async balance(other: HostField): Promise<number> {
    const { host, x, residual, free, scalars, equation } = this;
    const { image, coupled } = this.work;
    equation.operator.apply(x, image);
    equation.coupling.apply(other.x, coupled);
    host.run(balance, { residual, image, coupled, free }, { sign: equation.sign }, scalars);
    return Math.sqrt((await host.readScalars(scalars)).norm2);
  }

  /** After `balance`: the change, in the energy norm, that errors are judged against. A resting value has no part in it. */
  async change(): Promise<number> {
    const { host, x, scalars } = this;
    const { image, before, imageBefore } = this.work;
    this.equation.norm?.apply(x, image);
    host.run(advance, { x, image, before, imageBefore }, {}, scalars);
    const { norm2 } = await host.readScalars(scalars);
    const increment = this.travelled === undefined ? 0 : Math.sqrt(Math.max(norm2, 0));
    this.travelled = (this.travelled ?? 0) + increment;
    return Math.min(this.travelled, STEPS_OF_CHANGE * increment);
  }

  release(): void {
    for (const vector of [this.x, this.residual, this.free, ...Object.values(this.work)]) vector.release();
  }
}
