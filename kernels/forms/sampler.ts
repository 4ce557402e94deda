// The steps of which element kernels are made.
import { Expr, sum } from "../expr.js";
import { memo } from "../memo.js";
import { lagrange, type LagrangeElement } from "./lagrange.js";
import { tidier } from "./tidy.js";

/** A field's value (a row per component, one column) or its gradient (a column per direction) at one point. */
export type Tensor = readonly (readonly Expr[])[];

const AXES = "xyz";

/** The names of the gradients of λ₁ … λ_d. */
export const gradientNames = (d: number): string[] =>
  Array.from({ length: d * d }, (_, k) => `g${1 + Math.floor(k / d)}${AXES[k % d]}`);

/** Those gradients, with which a kernel's data begin. */
export const givenGradients = (d: number, data: readonly Expr[]): Tensor =>
  Array.from({ length: d }, (_, v) => data.slice(v * d, (v + 1) * d));

export const identityIn = (d: number): Tensor =>
  Array.from({ length: d }, (_, i) => Array.from({ length: d }, (_, j) => Expr.of(i === j ? 1 : 0)));

const transposed = <T>(rows: readonly (readonly T[])[]): T[][] => rows[0].map((_, j) => rows.map((row) => row[j]));

/**
 * Takes nodal values to a quantity and back. On a straight simplex the quantity is a polynomial, so its values
 * at the nodes of `range` hold it exactly, and no quadrature is needed.
 */
export interface Sampler {
  range: LagrangeElement;
  /** Both directions leave this factor out, for it is cheaper to put it on the coefficients. */
  factor: number;
  forward(nodal: Tensor): Tensor[];
  transposed(samples: readonly Tensor[]): Expr[][];
}

export function valueSampler(element: LagrangeElement): Sampler {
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

/**
 * From any vertex, ∇u = Σ (the slope of u along the edge to another vertex v) ∇λ_v.
 * @param data Begins with the values of `gradientNames`.
 */
export function gradientSampler(element: LagrangeElement, data: readonly Expr[]): Sampler {
  const given = givenGradients(element.dimension, data);
  const gradLambda = [transposed(given).map((parts) => sum(parts).negate()), ...given];
  const range = lagrange(element.dimension, element.degree - 1);
  const factor = element.degree ** 2;
  const tidy = tidier();
  // A slope's weights add up to zero, so it is a sum over differences u_i − u_j, in which a large translation
  // cancels exactly. Starting from the nearest vertex takes the fewest, and with i > j, points share them.
  const stencils = range.nodes.map((lambda) => {
    const from = lambda.indexOf(Math.max(...lambda));
    const differences = (to: number): { i: number; j: number; weight: number }[] =>
      element.slopes(lambda, from, to).flatMap((slope, node) => {
        const weight = tidy((Math.sign(node - from) * slope) / factor);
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

/** The mass matrix of two elements, as a factor for the coefficients and a product with samples that leaves it out. */
export function massBetween(
  test: LagrangeElement,
  trial: LagrangeElement,
): { unit: number; weigh: (samples: readonly Tensor[]) => Tensor[] } {
  const mass = test.mass(trial);
  const isSmall = Math.max(test.degree, trial.degree) <= 2;
  const unit = isSmall ? mass[0].at(-1)! : mass[0][0];
  const tidy = tidier();
  const relativeMass = mass.map((row) => row.map((entry) => tidy(entry / unit)));
  const weigh = (samples: readonly Tensor[]): Tensor[] => {
    // A small one goes as the samples' sum plus what differs from it: (1 + δᵢⱼ) for linear ones.
    const totals = samples[0].map((row, c) => row.map((_, axis) => sum(samples.map((sample) => sample[c][axis]))));
    return relativeMass.map((weights) =>
      totals.map((row, c) =>
        row.map((total, axis) =>
          isSmall
            ? total.plus(sum(samples.map((sample, j) => sample[c][axis].times(weights[j] - 1))))
            : weightedSum(samples.map((sample, j) => [weights[j], sample[c][axis]])),
        ),
      ),
    );
  };
  return { unit, weigh };
}
