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

const AXES = "xyz";

const transposed = <T>(rows: readonly (readonly T[])[]): T[][] => rows[0].map((_, j) => rows.map((row) => row[j]));

/**
 * Takes nodal values to a quantity and back. On a straight simplex the quantity is a polynomial, so its values
 * at the nodes of `range` hold it exactly, and no quadrature is needed.
 */
interface Sampler {
  range: LagrangeElement;
  /** Both directions leave this factor out, for it is cheaper to put it on the coefficients. */
  factor: number;
  forward(nodal: Tensor): Tensor[];
  transposed(samples: readonly Tensor[]): Expr[][];
}

function valueSampler(element: LagrangeElement): Sampler {
  return {
    range: element,
    factor: 1,
    forward: (nodal) => nodal.map((node) => node.map((component) => [component])),
    transposed: (samples) => samples.map((sample) => sample.map(([component]) => component)),
  };
}

/** Σ weight · value, with one product for all the weights of one size. */
function weightedSum(terms: readonly (readonly [number, Expr])[]): Expr {
  const sizes = new Set(terms.map(([weight]) => Math.abs(weight)));
  const signed = (size: number): Expr[] =>
    terms.filter(([weight]) => Math.abs(weight) === size).map(([weight, value]) => value.times(Math.sign(weight)));
  return sum([...sizes].map((size) => sum(signed(size)).times(size)));
}

/** From any vertex, ∇u = Σ (the slope of u along the edge to another vertex v) ∇λ_v. */
function gradientSampler(element: LagrangeElement, gradLambda: Tensor): Sampler {
  const range = lagrange(element.dimension, element.degree - 1);
  const factor = element.degree ** 2;
  // A slope's weights add up to zero, so it is a sum over differences u_i − u_j, in which a large translation
  // cancels exactly. Starting from the nearest vertex takes the fewest, and with i > j, points share them.
  const stencils = range.nodes.map((lambda) => {
    const from = lambda.indexOf(Math.max(...lambda));
    const differences = (to: number): { i: number; j: number; weight: number }[] =>
      element.slopes(lambda, from, to).flatMap((slope, node) => {
        const weight = (Math.sign(node - from) * slope) / factor;
        return weight === 0 ? [] : [{ i: Math.max(node, from), j: Math.min(node, from), weight }];
      });
    return lambda.flatMap((_, to) => (to === from ? [] : [{ to, differences: differences(to) }]));
  });
  const axes = gradLambda[0].map((_, axis) => axis);

  const gradientAt = (point: number, u: readonly Expr[], c: number): Expr[] => {
    const edges = stencils[point];
    const slopes = edges.map(({ to, differences }) =>
      weightedSum(differences.map(({ i, j, weight }) => [weight, u[i].minus(u[j])])).named(
        `slope${point}_${c}_to${to}`,
      ),
    );
    return axes.map((axis) =>
      sum(edges.map(({ to }, e) => slopes[e].times(gradLambda[to][axis]))).named(`grad${point}_${c}${AXES[axis]}`),
    );
  };

  const forces = (fluxes: Tensor, c: number): Expr[] => {
    const pairs = new Map<string, { i: number; j: number; terms: [number, Expr][] }>();
    stencils.forEach((edges, point) => {
      for (const { to, differences } of edges) {
        const along = sum(axes.map((axis) => fluxes[point][axis].times(gradLambda[to][axis])));
        along.named(`flux${point}_${c}_to${to}`);
        for (const { i, j, weight } of differences) {
          memo(pairs, `${i} ${j}`, () => ({ i, j, terms: [] })).terms.push([weight, along]);
        }
      }
    });
    const nodal = element.nodes.map(() => Expr.of(0));
    for (const { i, j, terms } of pairs.values()) {
      const force = weightedSum(terms);
      [nodal[i], nodal[j]] = [nodal[i].plus(force), nodal[j].minus(force)];
    }
    return nodal;
  };

  return {
    range,
    factor,
    forward(nodal) {
      const components = transposed(nodal);
      return transposed(components.map((u, c) => stencils.map((_, point) => gradientAt(point, u, c))));
    },
    transposed: (samples) => transposed(transposed(samples).map(forces)),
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
  const coefficients = Object.fromEntries(
    data.map(([name, value]) => [name, value.times(unit * trial.factor * test.factor)]),
  );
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
