// The kernels of a permeability that depends on div u.
import { Expr, LARGEST, sum } from "../expr.js";
import { guarded } from "../guarded.js";
import type { ElementKernel, ElementShape } from "../operators.js";
import { lagrange, type LagrangeElement } from "./lagrange.js";
import { quadrature } from "./quadrature.js";
import { gradientNames } from "./sampler.js";

const axesOf = (d: number): string[] => [..."xyz".slice(0, d)];
/** A law that leaves its range is reported once the step is done, and until then must leave B definite. */
const LEAST_FACTOR = 1e-20;

/** The element whose nodal values hold div u exactly. */
const dilationElement = ({ dimension, degree }: LagrangeElement): LagrangeElement => lagrange(dimension, degree - 1);

/** They are the components of a node that belongs to the cell alone. */
export function dilationShape(displacement: LagrangeElement): ElementShape {
  return { nodes: 1, components: dilationElement(displacement).nodes.length };
}

/** The derivatives of the basis functions at a point, by λ₁ … λ_d. */
const slopesAt = (element: LagrangeElement, lambda: readonly number[]): number[][] =>
  axesOf(element.dimension).map((_, v) => element.slopes(lambda, 0, v + 1));

/** From u to the nodal values of div u. */
export function dilationKernel(element: LagrangeElement): ElementKernel {
  const d = element.dimension;
  return {
    name: `dilation_${d}d_p${element.degree}`,
    input: { nodes: element.nodes.length, components: d },
    output: dilationShape(element),
    geometry: gradientNames(d),
    coefficients: ["unit"],
    body(u, data) {
      // A translation cancels exactly in these.
      const differences = u.map((node, i) => node.map((value, c) => (i === 0 ? Expr.of(0) : value.minus(u[0][c]))));
      const divergenceAt = (lambda: readonly number[]): Expr =>
        sum(
          slopesAt(element, lambda).flatMap((slopes, v) =>
            u[0].map((_, c) => sum(differences.map((node, i) => node[c].times(slopes[i]))).times(data[v * d + c])),
          ),
        );
      return [dilationElement(element).nodes.map((lambda) => divergenceAt(lambda).times(data[d * d]))];
    },
  };
}

/**
 * The points at which a law is taken, each as weights on the nodal values of div u. Degree 2 is exact for quadratic
 * laws, and for smooth ones its error is of higher order than a linear pressure's. In the plane, more costs little.
 */
export function lawPoints(displacement: LagrangeElement): { shares: number[]; weight: number }[] {
  const element = dilationElement(displacement);
  const degree = element.degree * (element.dimension === 2 ? 4 : 2);
  return quadrature(element.dimension, degree).map(({ lambda, weight }) => ({
    shares: element.values(lambda),
    weight,
  }));
}

/** A function of the dilation and some parameters. Laws of one `shape` differ in those alone. */
export interface LawShape {
  shape: string;
  factor: (dilation: Expr, parameters: readonly Expr[]) => Expr;
}

/** What a device makes of a law: finite and not negative, even where the law is neither. */
export function safeFactor(law: LawShape, dilation: Expr, parameters: readonly Expr[]): Expr {
  return guarded(law.factor(dilation.clamp(-LARGEST, LARGEST), parameters)).clamp(0, LARGEST);
}

/**
 * From the nodal values of div u to the mean of the cell's law. Its geometry, which no scale touches, is the law's
 * position in `laws` counted from 1, or 0 for a factor of 1, and then its parameters.
 */
export function lawKernel(element: LagrangeElement, laws: readonly LawShape[], parameterCount: number): ElementKernel {
  const shapes = laws.map(({ shape }) => shape).join("; ");
  return {
    name: `law_${element.dimension}d_p${element.degree}_${parameterCount} ${shapes}`,
    input: dilationShape(element),
    output: { nodes: 1, components: 1 },
    geometry: ["law", ...Array.from({ length: parameterCount }, (_, k) => `parameter${k}`)],
    coefficients: ["unit"],
    body([nodal], [position, ...data]) {
      const points = lawPoints(element);
      const dilations = points.map(({ shares }) => sum(nodal.map((value, i) => value.times(shares[i]))));
      const mean = (law: LawShape): Expr =>
        sum(points.map(({ weight }, q) => safeFactor(law, dilations[q], data).times(weight)));
      const chosen = laws.reduce((earlier, law, k) => position.minus(k).ifPositive(mean(law), earlier), Expr.of(1));
      return [[chosen.max(LEAST_FACTOR).times(data[parameterCount])]];
    },
  };
}

/** ∫ w · ∇q, for a vector w that is constant in each cell and given times its measure. */
export function seepageKernel(element: LagrangeElement): ElementKernel {
  const { dimension: d, degree, nodes } = element;
  return {
    name: `seepage_${d}d_p${degree}`,
    input: { nodes: 0, components: 1 },
    output: { nodes: nodes.length, components: 1 },
    geometry: gradientNames(d),
    coefficients: axesOf(d).map((axis) => `flux_${axis}`),
    body(_, data) {
      const flux = data.slice(d * d);
      const along = flux.map((_, v) => sum(flux.map((component, c) => component.times(data[v * d + c]))));
      const terms = quadrature(d, degree - 1).flatMap(({ lambda, weight }) =>
        slopesAt(element, lambda).map((slopes, v) => slopes.map((slope) => along[v].times(weight * slope))),
      );
      return nodes.map((_, i) => [sum(terms.map((term) => term[i]))]);
    },
  };
}
