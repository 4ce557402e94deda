import type { Backend, LinearOperator, Scalars, Vector } from "../../kernels/backend.js";
import { sum } from "../../kernels/expr.js";
import { vectorKernel } from "../../kernels/vector-kernel.js";
import { assign } from "./vectors.js";

/** Basis vectors are separate buffers, since one for all would outgrow a binding, and a kernel can bind this many. */
const GROUP = 6;
const MEMBERS = Array.from({ length: GROUP }, (_, k) => `w${k}`);
const COEFFICIENTS = Array.from({ length: GROUP }, (_, k) => `c${k}`);

/** The kernels for a group of each size. */
const KERNELS = MEMBERS.map((_, last) => {
  const members = MEMBERS.slice(0, last + 1);
  const common = { vectors: ["x", ...members], scalars: COEFFICIENTS };
  return {
    analyse: vectorKernel({
      name: `basis_analyse_${members.length}`,
      ...common,
      each: (v) => ({ sum: Object.fromEntries(members.map((w, k) => [COEFFICIENTS[k], v[w].times(v.x)])) }),
    }),
    combine: vectorKernel({
      name: `basis_combine_${members.length}`,
      ...common,
      constants: ["keep", "sign"],
      each: (v) => {
        const combination = sum(members.map((w, k) => v[COEFFICIENTS[k]].times(v[w])));
        return { set: { x: v.keep.times(v.x).plus(v.sign.times(combination)) } };
      },
    }),
  };
});

const measure = vectorKernel({
  name: "basis_measure",
  vectors: ["w", "image"],
  scalars: ["energy", "scale"],
  each: ({ w, image }) => ({ sum: { energy: w.times(image) } }),
  after: ({ energy }) => ({ scale: energy.max(0).sqrt().overPositive(energy) }),
});

const normalise = vectorKernel({
  name: "basis_normalise",
  vectors: ["w"],
  scalars: measure.scalars,
  each: ({ w, scale }) => ({ set: { w: scale.times(w) } }),
});

/** Vectors that are orthonormal in an operator's energy product. Nothing here waits for the device. */
export class EnergyBasis {
  size = 0;
  private readonly vectors: Vector[] = [];
  private readonly coefficients: Scalars<string>[] = [];
  private readonly norm: Scalars<"energy" | "scale">;
  private readonly image: Vector;
  private readonly spare?: Vector;

  /** @param projector Keeps the vectors free, where rounding could take them off their slides. */
  constructor(
    private readonly backend: Backend,
    private readonly operator: LinearOperator,
    private readonly projector?: LinearOperator,
  ) {
    this.spare = projector && backend.vector(operator.rows);
    this.norm = backend.scalars(measure.scalars);
    this.image = backend.vector(operator.rows);
  }

  /** The best approximation to A⁻¹b in the span: x = W Wᵀ b. */
  project(b: Vector, x: Vector): void {
    this.addProjection(b, x, 0, 1);
  }

  /** The vector to fill before calling `accept`. */
  get candidate(): Vector {
    const { backend, size } = this;
    this.coefficients[Math.floor(size / GROUP)] ??= backend.scalars(COEFFICIENTS);
    return (this.vectors[size] ??= backend.vector(this.operator.rows));
  }

  /**
   * Adds the candidate's new direction.
   * @param imageOf Sets its argument to the operator times the candidate, where that is known already.
   */
  accept(imageOf?: (image: Vector) => void): void {
    const { backend, image, norm, candidate: w } = this;
    if (imageOf) imageOf(image);
    else this.operator.apply(w, image);
    this.orthogonalise(w);
    backend.run(measure, { w, image }, {}, norm);
    backend.run(normalise, { w }, {}, norm);
    this.size++;
  }

  /** Adds the new direction of a vector that may lie nearly in the span, which takes Gram–Schmidt two passes. */
  include(x: Vector): void {
    const { backend, image, candidate: w } = this;
    assign(backend, w, 1, x);
    this.operator.apply(w, image);
    this.orthogonalise(w);
    this.accept();
  }

  /** Takes from w its part in the span, given its image. */
  private orthogonalise(w: Vector): void {
    const { backend, projector, spare } = this;
    this.addProjection(this.image, w, 1, -1);
    if (!projector || !spare) return;
    // What is left may be all rounding. Off the slides it would meet the reactions, and no solve could undo that.
    projector.apply(w, spare);
    assign(backend, w, 1, spare);
  }

  /** x = keep · x + sign · W Wᵀ b */
  private addProjection(b: Vector, x: Vector, keep: number, sign: number): void {
    for (let first = 0; first < this.size; first += GROUP) {
      const group = this.vectors.slice(first, Math.min(first + GROUP, this.size));
      const members = Object.fromEntries(group.map((w, k) => [MEMBERS[k], w]));
      const { analyse, combine } = KERNELS[group.length - 1];
      const coefficients = this.coefficients[first / GROUP];
      // One after the other, so that the second finds the group in the cache.
      this.backend.run(analyse, { ...members, x: b }, {}, coefficients);
      this.backend.run(combine, { ...members, x }, { keep: first === 0 ? keep : 1, sign }, coefficients);
    }
  }
}
