import type { Backend, LinearOperator, Scalars, Vector } from "../../kernels/backend.js";
import { vectorKernel } from "../../kernels/vector-kernel.js";
import { Span } from "./span.js";
import { assign } from "./vectors.js";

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
  private readonly span: Span;
  private readonly norm: Scalars<"energy" | "scale">;
  private readonly image: Vector;
  private readonly spare?: Vector;

  /** @param projector Keeps the vectors free, where rounding could take them off their slides. */
  constructor(
    private readonly backend: Backend,
    private readonly operator: LinearOperator,
    private readonly projector?: LinearOperator,
  ) {
    this.span = new Span(backend, operator.rows);
    this.spare = projector && backend.vector(operator.rows);
    this.norm = backend.scalars(measure.scalars);
    this.image = backend.vector(operator.rows);
  }

  /** The best approximation to A⁻¹b in the span: x = W Wᵀ b. */
  project(b: Vector, x: Vector): void {
    this.span.addProjection(this.size, b, x, 0, 1);
  }

  /** The vector to fill before calling `accept`. */
  get candidate(): Vector {
    return this.span.column(this.size);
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
    this.span.addProjection(this.size, this.image, w, 1, -1);
    if (!projector || !spare) return;
    // What is left may be all rounding. Off the slides it would meet the reactions, and no solve could undo that.
    projector.apply(w, spare);
    assign(backend, w, 1, spare);
  }
}
