import type { Backend, Vector } from "../../../kernels/backend.js";
import { strideOf } from "../../../kernels/operators.js";
import { SolverError } from "../../errors.js";
import { largestMagnitude } from "../../linalg/arrays.js";
import { Gmres } from "../../linalg/gmres.js";
import type { AnyOperator } from "../../linalg/solver.js";
import { dot, multiply, rescale, update } from "../../linalg/vectors.js";
import { combined, type Model, type Unknowns } from "./model.js";
import type { ScaledSystem } from "./sweep.js";

const MOST_PASSES = 2000;
/** The sweeps without a smaller residual after which a stationary iteration has stalled. */
const PATIENCE = 30;
/** An iteration that stalls with corrections below this share of the solution has reached f64's rounding. */
const F64_FLOOR = 1e-8;
/** What one GMRES pass in f32 is asked for at most. */
const REACH = 1e-4;
/** The slowest contraction that an error estimate allows for. */
const SLOWEST = 0.97;

/** From a residual on the host to a correction there. */
type Correctors = Record<"sweep" | "pass", AnyOperator>;

/** The largest displacement, as a stress, and each pressure's largest value. */
function sizesOf({ modulus, length, cells, traces }: Model, [u, p, onFacets]: Unknowns): number[] {
  const sizes = new Array<number>(cells.size).fill(0);
  for (const [values, count] of [
    [p, cells.size],
    [onFacets, traces.size],
  ] as const) {
    for (let j = 0; j < count; j++)
      for (let i = j; i < values.length; i += strideOf(count)) sizes[j] = Math.max(sizes[j], Math.abs(values[i]));
  }
  return [(largestMagnitude(u) * modulus) / length, ...sizes];
}

/**
 * Solves a system by passes: the host finds the residual in f64, and the device a correction. That is one sweep,
 * or several under GMRES.
 */
export class Iteration {
  private readonly vectors: Record<"x" | "load" | "free" | "reactions" | "residual" | "correction", Vector>;
  private correctors?: Promise<Correctors>;
  /** Set once f32 has failed GMRES. Only the sweeps then stay on the device. */
  private isOnHost = false;

  constructor(
    readonly scaled: ScaledSystem,
    private readonly settings: { isAccelerated: boolean; tolerance: number; notice: (message: string) => void },
  ) {
    const [x, load, free, reactions, residual, correction] = Array.from({ length: 6 }, () =>
      scaled.backends.host.vector(scaled.stack.length),
    );
    this.vectors = { x, load, free: scaled.write(free, scaled.system.free, 0), reactions, residual, correction };
  }

  /** @param start Holds the fixed values. `unbalanced` is the load less the system's product, on fixed rows too. */
  async solve(load: Unknowns, start: Unknowns): Promise<{ x: Unknowns; unbalanced: Unknowns }> {
    const { scaled, vectors, settings } = this;
    const { host, device } = scaled.backends;
    scaled.write(vectors.load, load, 1);
    const x = await this.converge(start).catch((error: unknown) => {
      if (!(error instanceof SolverError) || !settings.isAccelerated || this.isOnHost || device === host) throw error;
      settings.notice(
        "The three-field system is too ill-conditioned for GMRES in f32, so only its sweeps stay in f32.",
      );
      [this.isOnHost, this.correctors] = [true, undefined];
      return this.converge(start);
    });
    return { x, unbalanced: scaled.read(vectors.reactions, 1) };
  }

  private async converge(start: Unknowns): Promise<Unknowns> {
    const { scaled, vectors } = this;
    const [{ host }, { model }, { isAccelerated, tolerance }] = [scaled.backends, scaled.system, this.settings];
    const sizesOfCorrection = async (by: AnyOperator, norm: number): Promise<number[]> => {
      await by.apply(vectors.residual, vectors.correction);
      return sizesOf(model, scaled.read(vectors.correction, -1)).map((size) => size * norm);
    };
    scaled.write(vectors.x, start, -1);
    let [x, residual, step] = [start, await this.findResidual(), Infinity];

    for (let pass = 1, best = { residual, pass: 0 }; residual !== 0; pass++) {
      const [correctors, before] = [await (this.correctors ??= this.makeCorrectors()), { residual, step }];
      const steps = await sizesOfCorrection(correctors.pass, residual);
      update(host, vectors.x, residual, vectors.correction);
      [x, residual] = [scaled.read(vectors.x, -1), await this.findResidual()];

      // Each field is judged by its change in the step, unless that or the field itself is all but nothing.
      const [sizes, changes] = [x, combined(x, -1, start)].map((fields) => sizesOf(model, fields));
      const whole = Math.max(...sizes, ...changes);
      const shareOf = (errors: number[]): number =>
        Math.max(...errors.map((error, k) => error / Math.max(changes[k], 1e-3 * sizes[k], 1e-5 * whole)));
      step = shareOf(steps);
      const seen = Math.max(step / before.step, residual / before.residual);
      const rate = Math.min(Math.max(seen, isAccelerated && pass > 1 ? 0 : 0.5), SLOWEST);
      // GMRES may leave an error that its residual hardly shows, such as a sealed body's mean pressure. A sweep finds it.
      if ((step * rate) / (1 - rate) <= tolerance)
        if (!isAccelerated || shareOf(await sizesOfCorrection(correctors.sweep, residual)) <= tolerance) break;

      if (residual < (isAccelerated ? 0.5 : 1) * best.residual) best = { residual, pass };
      if (pass - best.pass < (isAccelerated ? 2 : PATIENCE) && pass < MOST_PASSES) continue;
      if (Math.max(...steps) <= F64_FLOOR * whole) break;
      throw new SolverError(
        `The three-field iteration did not converge: after ${pass} passes it still changes the solution by ` +
          `${step.toPrecision(2)} of its change in the step. Try the iteration "gmres", and precision "f64".`,
      );
    }
    return x;
  }

  /** Returns its norm, and leaves it divided by that. */
  private async findResidual(): Promise<number> {
    const { host } = this.scaled.backends;
    const { whole, weight } = this.scaled.on(host);
    const { x, load, free, reactions, residual, correction } = this.vectors;
    whole.apply(x, reactions);
    update(host, reactions, 1, load, -1);
    multiply(host, residual, free, reactions);
    weight.apply(residual, correction);
    const norm = Math.sqrt(await dot(host, residual, correction));
    if (!Number.isFinite(norm))
      throw new SolverError(
        "The three-field iteration met a number that is not finite. Look for a material value or a load that is far out of scale.",
      );
    if (norm > 0) rescale(host, residual, 1 / norm);
    return norm;
  }

  private async makeCorrectors(): Promise<Correctors> {
    const { host, device } = this.scaled.backends;
    const onDevice = await this.scaled.sweep();
    const sweep = this.fromHost(onDevice);
    if (!this.settings.isAccelerated) return { sweep, pass: sweep };
    return { sweep, pass: this.isOnHost ? this.gmres(host, sweep) : this.fromHost(this.gmres(device, onDevice)) };
  }

  private gmres(backend: Backend, preconditioner: AnyOperator): AnyOperator {
    const { confined, weight } = this.scaled.on(backend);
    const limits = { label: "three-field", maximumIterations: backend.precision === "f64" ? 2000 : 400, weight };
    const solver = new Gmres(backend, confined, preconditioner, limits);
    // Two passes should do: the second also tells how good the first was.
    const accuracy = { relative: Math.max(Math.sqrt(this.settings.tolerance) / 4, REACH), absolute: 0 };
    return { ...confined, apply: (b, x) => solver.apply(b, x, accuracy) };
  }

  /** An operator of the device, for vectors on the host. */
  private fromHost(operator: AnyOperator): AnyOperator {
    const { host, device } = this.scaled.backends;
    if (device === host) return operator;
    const [input, output] = [0, 1].map(() => device.vector(operator.rows));
    return {
      ...operator,
      async apply(b, x) {
        device.write(input, await host.read(b));
        await operator.apply(input, output);
        host.write(x, await device.read(output));
      },
    };
  }
}
