import { type Expr, sum } from "../expr.js";
import { memo } from "../memo.js";
import type { ElementKernel, Entries } from "../operators.js";
import type { LagrangeElement } from "./lagrange.js";
import {
  gradientNames,
  gradientSampler,
  identityIn,
  massBetween,
  type Sampler,
  type Tensor,
  valueSampler,
} from "./sampler.js";
import { termEntries } from "./term-entries.js";

export type { Tensor };

export type Quantity = "value" | "gradient";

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

function integrate(term: Term<string>, trial: Sampler, test: Sampler, input: Tensor, data: [string, Expr][]): Expr[][] {
  const { unit, weigh } = massBetween(test.range, trial.range);
  const coefficients = Object.fromEntries(
    data.map(([name, value]) => [name, value.times(unit * trial.factor * test.factor)]),
  );
  const identity = identityIn(trial.range.dimension);
  return test.transposed(weigh(trial.forward(input).map((quantity) => term.law(quantity, coefficients, identity))));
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
  const geometry = hasGradient ? gradientNames(d) : [];

  const components = form.trial === "vector" ? d : 1;
  const coefficientsIn = (data: readonly Expr[]): [string, Expr][] =>
    form.coefficients.map((label, k) => [label, data[geometry.length + k]]);
  const entries = (data: readonly Expr[]): Entries => {
    const coefficients = Object.fromEntries(coefficientsIn(data));
    const terms = form.terms.map((term) => termEntries(term, { trial, test }, components, coefficients, data));
    return (...place) => sum(terms.map((entry) => entry(...place)));
  };

  return memo(kernels, name, () => ({
    name,
    input: { nodes: trial.nodes.length, components },
    output: { nodes: test.nodes.length, components: form.test === "vector" ? d : 1 },
    geometry,
    coefficients: form.coefficients,
    ...(trial.degree > 2 && { entries }),
    body(input, data) {
      const sampler = (quantity: Quantity, element: LagrangeElement): Sampler =>
        quantity === "value" ? valueSampler(element) : gradientSampler(element, data);
      const coefficients = coefficientsIn(data);
      return form.terms
        .map((term) => integrate(term, sampler(term.trial, trial), sampler(term.test, test), input, coefficients))
        .reduce((total, part) => total.map((node, i) => node.map((value, c) => value.plus(part[i][c]))));
    },
  }));
}
