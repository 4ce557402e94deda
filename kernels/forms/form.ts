import { Expr, sum } from "../expr.js";
import { memo } from "../memo.js";
import type { ElementKernel } from "../operators.js";
import { lagrange, type LagrangeElement } from "./lagrange.js";

/** A field's value (a row per component, one column) or its gradient (a column per direction) at one point. */
export type Tensor = readonly (readonly Expr[])[];

type Quantity = "value" | "gradient";

/** The integral of `law(trial quantity) : test quantity`. A law is linear in its tensor and in its coefficients. */
export interface Term<Coefficient extends string> {
  trial: Quantity;
  test: Quantity;
  law(trial: Tensor, coefficients: Record<Coefficient, Expr>, identity: Tensor): Tensor;
}

/** A bilinear form, for any dimension and degree. Its coefficients are constant in each cell. */
export interface Form<Coefficient extends string = string> {
  name: string;
  trial: "scalar" | "vector";
  test: "scalar" | "vector";
  coefficients: readonly Coefficient[];
  terms: readonly Term<Coefficient>[];
}

export const AXES = "xyz";

/**
 * Takes nodal values to a quantity and back. On a straight simplex the quantity is a polynomial, so its values
 * at the nodes of `range` hold it exactly, and no quadrature is needed.
 */
interface Sampler {
  range: LagrangeElement;
  forward(nodal: Tensor): Tensor[];
  transposed(samples: readonly Tensor[]): Expr[][];
}

function valueSampler(element: LagrangeElement): Sampler {
  return {
    range: element,
    forward: (nodal) => nodal.map((node) => node.map((component) => [component])),
    transposed: (samples) => samples.map((sample) => sample.map(([component]) => component)),
  };
}

/** From any vertex, ∇u = Σ (the slope of u along the edge to another vertex v) ∇λ_v. */
function gradientSampler(element: LagrangeElement, gradLambda: Tensor): Sampler {
  const range = lagrange(element.dimension, element.degree - 1);
  const stencils = range.nodes.map((lambda) => {
    // The nearest vertex gives the shortest stencils.
    const from = lambda.indexOf(Math.max(...lambda));
    const edges = lambda.flatMap((_, to) => (to === from ? [] : [{ to, slopes: element.slopes(lambda, from, to) }]));
    return { from, edges };
  });
  const axes = gradLambda[0].map((_, axis) => axis);
  return {
    range,
    forward: (nodal) =>
      stencils.map(({ from, edges }, point) =>
        nodal[0].map((_, c) => {
          // Slopes add up to zero, so differences may stand for values. A large translation then cancels exactly.
          const differences = nodal.map((node, i) => (i === from ? Expr.of(0) : node[c].minus(nodal[from][c])));
          const along = edges.map(({ to, slopes }) =>
            sum(differences.map((d, i) => d.times(slopes[i]))).named(`slope${point}_${c}_to${to}`),
          );
          return axes.map((axis) =>
            sum(edges.map(({ to }, e) => along[e].times(gradLambda[to][axis]))).named(`grad${point}_${c}${AXES[axis]}`),
          );
        }),
      ),
    transposed: (samples) => {
      const nodal = element.nodes.map(() => samples[0].map(() => Expr.of(0)));
      stencils.forEach(({ from, edges }, point) =>
        samples[point].forEach((flux, c) => {
          const along = edges.map(({ to }) =>
            sum(axes.map((axis) => flux[axis].times(gradLambda[to][axis]))).named(`flux${point}_${c}_to${to}`),
          );
          nodal.forEach((node, i) => {
            if (i === from) return;
            const share = sum(edges.map(({ slopes }, e) => along[e].times(slopes[i])));
            node[c] = node[c].plus(share);
            nodal[from][c] = nodal[from][c].minus(share);
          });
        }),
      );
      return nodal;
    },
  };
}

/** Multiplies samples by a small mass matrix, as their sum plus what differs from it: (1 + δᵢⱼ) for linear ones. */
function weigh(relativeMass: readonly number[][], samples: readonly Tensor[]): Tensor[] {
  const totals = samples[0].map((row, c) => row.map((_, axis) => sum(samples.map((sample) => sample[c][axis]))));
  return relativeMass.map((weights) =>
    totals.map((row, c) =>
      row.map((total, axis) => total.plus(sum(samples.map((sample, j) => sample[c][axis].times(weights[j] - 1))))),
    ),
  );
}

function integrate(term: Term<string>, trial: Sampler, test: Sampler, input: Tensor, data: [string, Expr][]): Expr[][] {
  const mass = test.range.mass(trial.range);
  const unit = mass[0].at(-1)!;
  // Ratios of these small fractions are whole or nearly so; rounding them exposes the ones and zeros.
  const tidy = (ratio: number): number => (Math.abs(ratio - Math.round(ratio)) < 1e-12 ? Math.round(ratio) : ratio);
  const coefficients = Object.fromEntries(data.map(([name, value]) => [name, value.times(unit)]));
  const axes = [...AXES.slice(0, trial.range.dimension)];
  const identity = axes.map((row) => axes.map((column) => Expr.of(row === column ? 1 : 0)));
  const samples = trial.forward(input).map((quantity) => term.law(quantity, coefficients, identity));
  const relativeMass = mass.map((row) => row.map((entry) => tidy(entry / unit)));
  return test.transposed(weigh(relativeMass, samples));
}

const kernels = new Map<string, ElementKernel>();

/**
 * A form's kernel for a pair of elements. Per cell it reads the gradients of the barycentric coordinates
 * λ₁ … λ_d, if it needs them, and the form's coefficients times the cell's measure.
 */
export function formKernel(form: Form, trial: LagrangeElement, test: LagrangeElement): ElementKernel {
  const d = trial.dimension;
  const name = `${form.name}_${d}d_p${trial.degree}_p${test.degree}`;
  const hasGradient = form.terms.some((term) => term.trial === "gradient" || term.test === "gradient");
  const geometry = Array.from({ length: hasGradient ? d * d : 0 }, (_, k) => `g${1 + Math.floor(k / d)}${AXES[k % d]}`);

  return memo(kernels, name, () => ({
    name,
    input: { nodes: trial.nodes.length, components: form.trial === "vector" ? d : 1 },
    output: { nodes: test.nodes.length, components: form.test === "vector" ? d : 1 },
    geometry,
    coefficients: form.coefficients,
    body(input, data) {
      const sampler = (quantity: Quantity, element: LagrangeElement): Sampler => {
        if (quantity === "value") return valueSampler(element);
        const given = Array.from({ length: d }, (_, v) => data.slice(v * d, (v + 1) * d));
        const first = given[0].map((_, axis) => sum(given.map((gradient) => gradient[axis])).negate());
        return gradientSampler(element, [first, ...given]);
      };
      const coefficients = form.coefficients.map((label, k): [string, Expr] => [label, data[geometry.length + k]]);
      return form.terms
        .map((term) => integrate(term, sampler(term.trial, trial), sampler(term.test, test), input, coefficients))
        .reduce((total, part) => total.map((node, i) => node.map((value, c) => value.plus(part[i][c]))));
    },
  }));
}
