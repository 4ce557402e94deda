import { gaussJacobi, quadrature } from "../../kernels/forms/quadrature.js";

type Nodes = readonly number[];

/** A Runge–Kutta method: stage i stands at the share c[i] of a step, and adds Σ a[i][j] τ y'ⱼ. The step adds Σ b[j] τ y'ⱼ. */
export interface Tableau {
  a: number[][];
  b: number[];
  c: number[];
}

/** The product of (t − other) / (node − other) over the others. */
const productOver = (others: Nodes, node: number, t: number): number =>
  others.reduce((product, other) => (product * (t - other)) / (node - other), 1);

/** At t, each polynomial that is 1 at one node and 0 at the others. */
export function lagrangeValues(nodes: Nodes, t: number): number[] {
  return nodes.map((node, j) => productOver(nodes.toSpliced(j, 1), node, t));
}

/** Their derivatives at t. */
export function lagrangeDerivatives(nodes: Nodes, t: number): number[] {
  return nodes.map((node, j) => {
    const others = nodes.toSpliced(j, 1);
    return others.reduce((sum, other, k) => sum + productOver(others.toSpliced(k, 1), node, t) / (node - other), 0);
  });
}

/** Their integrals from 0 to t. */
export function lagrangeIntegrals(nodes: Nodes, t: number): number[] {
  const integrals = nodes.map(() => 0);
  for (const { lambda, weight } of quadrature(1, nodes.length - 1))
    lagrangeValues(nodes, t * lambda[1]).forEach((value, j) => (integrals[j] += t * weight * value));
  return integrals;
}

const jacobiNodes = (count: number, alpha: number): number[] =>
  gaussJacobi(count, alpha)
    .map(({ t }) => t)
    .reverse();

/** Gauss's nodes in (0, 1), ascending. */
export function gaussNodes(count: number): number[] {
  return jacobiNodes(count, 0);
}

/** Radau's nodes in (0, 1], ascending. */
export function radauNodes(count: number): number[] {
  return [...jacobiNodes(count - 1, 1), 1];
}

/** Lobatto's nodes in [0, 1], ascending: at least two. The inner ones are the extrema of a Legendre polynomial. */
export function lobattoNodes(count: number): number[] {
  const roots = gaussNodes(count - 1);
  const extrema = roots.slice(1).map((right, k) => {
    // Between two roots, the polynomial's logarithmic derivative falls from ∞ to −∞.
    let t = (roots[k] + right) / 2;
    for (let step = (right - roots[k]) / 4; step > Number.EPSILON / 64; step /= 2)
      t += Math.sign(roots.reduce((sum, root) => sum + 1 / (t - root), 0)) * step;
    return t;
  });
  return [0, ...extrema, 1];
}

/** Radau IIA: collocation at Radau's nodes, of order 2 · stages − 1. Its last stage is the step's result. */
export function radauIIA(stages: number): Tableau {
  const c = radauNodes(stages);
  return { a: c.map((t) => lagrangeIntegrals(c, t)), b: lagrangeIntegrals(c, 1), c };
}

/** Lobatto IIIC, of order 2 · stages − 2, from two stages on. Its last stage is the step's result. */
export function lobattoIIIC(stages: number): Tableau {
  const c = lobattoNodes(stages);
  const b = lagrangeIntegrals(c, 1);
  // The first column is b[0] throughout, and the others make each row exact to one degree less than collocation.
  const later = c.slice(1);
  const atStart = lagrangeValues(later, 0);
  const a = c.map((t) => [b[0], ...lagrangeIntegrals(later, t).map((integral, j) => integral - b[0] * atStart[j])]);
  return { a, b, c };
}
