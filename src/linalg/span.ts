import type { Backend, Scalars, Vector } from "../../kernels/backend.js";
import { sum } from "../../kernels/expr.js";
import { vectorKernel } from "../../kernels/vector-kernel.js";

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

/** The columns of a matrix W that grows. Nothing here but `coefficients` waits for the device. */
export class Span {
  private readonly vectors: Vector[] = [];
  private readonly groups: Scalars<string>[] = [];

  constructor(
    protected readonly backend: Backend,
    private readonly length: number,
  ) {}

  /** Made when it is first asked for. */
  column(k: number): Vector {
    this.groups[Math.floor(k / GROUP)] ??= this.backend.scalars(COEFFICIENTS);
    return (this.vectors[k] ??= this.backend.vector(this.length));
  }

  /** x = keep · x + sign · W Wᵀ b, with the first `size` columns. */
  addProjection(size: number, b: Vector, x: Vector, keep: number, sign: number): void {
    for (let first = 0; first < size; first += GROUP) {
      const count = Math.min(GROUP, size - first);
      const group: Record<string, Vector> = { x: b };
      for (let k = 0; k < count; k++) group[MEMBERS[k]] = this.vectors[first + k];
      const { analyse, combine } = KERNELS[count - 1];
      const coefficients = this.groups[first / GROUP];
      // One after the other, so that the second finds the group in the cache.
      this.backend.run(analyse, group, {}, coefficients);
      group.x = x;
      this.backend.run(combine, group, { keep: first === 0 ? keep : 1, sign }, coefficients);
    }
  }

  /** The Wᵀ b of the latest projection. */
  async coefficients(size: number): Promise<number[]> {
    const all: number[] = [];
    for (const scalars of this.groups.slice(0, Math.ceil(size / GROUP))) {
      const values = await this.backend.readScalars(scalars);
      all.push(...COEFFICIENTS.map((name) => values[name]));
    }
    return all.slice(0, size);
  }
}
