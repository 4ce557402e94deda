// A derivative is a small matrix on the basis. So volume terms need no quadrature, and a face needs only its traces.
import type { Pattern } from "../../../kernels/operators.js";
import type { Basis } from "./basis.js";
import { Blocks } from "./blocks.js";
import { times, transposed } from "./dense.js";
import { type Face, type Traces, tracesOn } from "./faces.js";
import type { FaceTerms, Form } from "./forms.js";

/** Of each owner in a jump. */
const SIGN = [1, -1];

function forAxes(d: number, visit: (a: number, b: number) => void): void {
  for (let a = 0; a < d; a++) for (let b = 0; b < d; b++) visit(a, b);
}

export function sumOver(count: number, term: (k: number) => number): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += term(k);
  return sum;
}

function tracesByOwners(basis: Basis, face: Face): Traces[][] {
  const [K, L] = face.owners;
  if (face.surface) return [[tracesOn(basis, face, K, K)]];
  const mixed = tracesOn(basis, face, K, L);
  const flip = (tables: Float64Array[]): Float64Array[] => tables.map((table) => transposed(table, basis.size));
  return [
    [tracesOn(basis, face, K, K), mixed],
    [{ once: flip(mixed.once), twice: flip(mixed.twice) }, tracesOn(basis, face, L, L)],
  ];
}

/**
 * The matrices of some forms, of which the first is the solid's and the second the fluids', and their coupling
 * B(q, v) = ∫ α q div v − Σ ∫ {α q} [v] · n, over the faces inside and those that hold the solid.
 * @param alpha By network and polytope.
 */
export function assemble(
  basis: Basis,
  { faces, pattern }: { faces: readonly Face[]; pattern: Pattern },
  forms: readonly Form[],
  alpha: readonly Float64Array[],
): { matrices: Blocks[]; coupling: Blocks } {
  const { d, size, derivatives } = basis;
  const matrices = forms.map(({ layout }) => new Blocks(pattern, layout));
  const coupling = new Blocks(pattern, forms[1].layout, forms[0].layout);

  derivatives.forEach((D, K) => {
    forAxes(d, (a, b) => {
      const table = times(transposed(D[a], size), D[b], size);
      forms.forEach((form, f) => {
        const law = form.lawIn(K);
        matrices[f].add(K, K, table, (c, e) => law(c, e, a, b));
      });
    });
    D.forEach((table, a) => coupling.add(K, K, table, (j, c) => (c === a ? alpha[j][K] : 0)));
  });

  for (const face of faces) {
    const terms = forms.map((form) => form.on(face));
    tracesByOwners(basis, face).forEach((row, s) =>
      row.forEach(({ once, twice }, t) => {
        const [K, L] = [face.owners[s], face.owners[t]];
        const laws = forms.map((form) => form.lawIn(L));
        forAxes(d, (a, b) => {
          const table = times(once[a], derivatives[L][b], size);
          terms.forEach(({ held, weight, penalty }, f) => {
            const flux = (c: number, e: number): number =>
              -SIGN[s] * weight(t, c) * sumOver(forms[f].layout.components, (k) => held(c, k) * laws[f](k, e, a, b));
            matrices[f].add(K, L, table, flux);
            matrices[f].add(L, K, table, (e, c) => flux(c, e), true);
            matrices[f].add(K, L, twice[a * d + b], (c, e) => SIGN[s] * SIGN[t] * penalty(c, e, a, b));
          });
        });
        const [{ held, weight }] = terms;
        once.forEach((table, a) =>
          coupling.add(K, L, table, (j, c) => -SIGN[t] * weight(s, c) * alpha[j][K] * held(c, a)),
        );
      }),
    );
  }
  return { matrices, coupling };
}

/** A facet on the surface, as one form sees it. */
export class Rim {
  constructor(
    private readonly basis: Basis,
    private readonly form: Form,
    readonly terms: FaceTerms,
    private readonly K: number,
    private readonly normal: readonly number[],
  ) {}

  /**
   * The load of an outer value g · direction, by component. By symmetry it also takes a field to what it passes
   * through the facet in that direction.
   * @param moments ∫ g φ over the facet.
   */
  load(direction: (c: number) => number, moments: Float64Array): Float64Array[] {
    const { basis, form, terms, K, normal } = this;
    const [{ d }, { components: m }, law] = [basis, form.layout, form.lawIn(K)];
    const derived = basis.derive(K, moments);
    const held = Array.from({ length: m }, (_, c) => sumOver(m, (e) => terms.held(c, e) * direction(e)));
    return held.map((_, e) => {
      const along = (entry: (c: number, a: number) => number): number =>
        sumOver(m, (c) => sumOver(d, (a) => normal[a] * entry(c, a)));
      const penalty = sumOver(d, (b) => normal[b] * along((c, a) => direction(c) * terms.penalty(c, e, a, b)));
      const fluxes = normal.map((_, b) => along((c, a) => held[c] * law(c, e, a, b)));
      return moments.map((moment, i) => penalty * moment - sumOver(d, (b) => fluxes[b] * derived[b][i]));
    });
  }
}
