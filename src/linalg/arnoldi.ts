import type { Backend, LinearOperator, Vector } from "../../kernels/backend.js";
import { Span } from "./span.js";
import { dot, rescale } from "./vectors.js";

/** The orthonormal basis of a Krylov space. Its Hessenberg matrix is on the host, so each new column waits. */
export class Arnoldi extends Span {
  private readonly image?: Vector;

  /** @param weight The operator of the inner product. Default: the identity. */
  constructor(
    backend: Backend,
    length: number,
    private readonly weight?: LinearOperator,
  ) {
    super(backend, length);
    this.image = weight && backend.vector(length);
  }

  /** Makes column k orthonormal to those before. Returns its k + 1 coordinates in the new basis; the last may be 0. */
  async orthonormalise(k: number): Promise<number[]> {
    const w = this.column(k);
    const coordinates = new Array<number>(k).fill(0);
    for (let pass = 0; ; pass++) {
      this.addProjection(k, this.weighted(w), w, 1, -1);
      const found = await this.coefficients(k);
      found.forEach((value, j) => (coordinates[j] += value));
      const length = Math.sqrt(Math.max(await dot(this.backend, w, this.weighted(w)), 0));
      // Gram–Schmidt needs a second pass where the first has cancelled most of the vector.
      if (pass === 0 && length < 0.1 * Math.hypot(...found)) continue;
      if (length > 0) rescale(this.backend, w, 1 / length);
      return [...coordinates, length];
    }
  }

  private weighted(w: Vector): Vector {
    this.weight?.apply(w, this.image!);
    return this.image ?? w;
  }
}
