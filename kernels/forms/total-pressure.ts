// The kernels of a displacement u with a total pressure q of one degree less. A cell's nodes of q follow those of u,
// and hold it in their first component.
import { Expr } from "../expr.js";
import type { ElementKernel, Entries } from "../operators.js";
import { divergence, effectiveStress, elasticity, mass, trace } from "./biot.js";
import { entriesOf } from "./entries.js";
import { type Form, formKernel } from "./form.js";
import { lagrange, type LagrangeElement } from "./lagrange.js";
import { gradientNames, gradientSampler, massBetween } from "./sampler.js";

const padded = ([value]: readonly Expr[], components: number): Expr[] =>
  Array.from({ length: components }, (_, c) => (c === 0 ? value : Expr.of(0)));

function mixedEntries(element: LagrangeElement, lower: LagrangeElement, data: readonly Expr[]): Entries {
  const [geometry, [lambda, mu, coupling, density]] = [data.slice(0, -4), data.slice(-4)];
  const of = (form: Form, trial: LagrangeElement, test: LagrangeElement, own: Expr[]): Entries =>
    entriesOf(formKernel(form, trial, test), own);
  const A = of(elasticity, element, element, [...geometry, lambda, mu]);
  const G = of(divergence, element, lower, [...geometry, coupling.negate()]);
  const M = of(mass, lower, lower, [density]);
  const n = element.nodes.length;
  return (i, c, j, e) => {
    if ((i >= n && c > 0) || (j >= n && e > 0)) return Expr.of(0);
    if (i < n) return j < n ? A(i, c, j, e) : G(j - n, 0, i, c);
    return j < n ? G(i - n, 0, j, e) : M(i - n, 0, j - n, 0);
  };
}

/** ∫ (σ(u) − coupling q I) : ∇v + (density q − coupling div u) r. The gradient is sampled at the nodes of q. */
export function mixedElasticity(element: LagrangeElement): ElementKernel {
  const { dimension: d, degree, nodes } = element;
  const lower = lagrange(d, degree - 1);
  const shape = { nodes: nodes.length + lower.nodes.length, components: d };
  return {
    name: `mixed_elasticity_${d}d_p${degree}`,
    input: shape,
    output: shape,
    geometry: gradientNames(d),
    coefficients: ["lambda", "mu", "coupling", "density"],
    entries: (data) => mixedEntries(element, lower, data),
    body(input, data) {
      const sampler = gradientSampler(element, data);
      const { unit, weigh } = massBetween(lower, lower);
      const [lambda, mu, coupling, density] = [2, 2, 1, 0].map((gradients, k) =>
        data[d * d + k].times(unit * sampler.factor ** gradients),
      );
      const samples = sampler.forward(input.slice(0, nodes.length)).map((gradient, point) => {
        const [q] = input[nodes.length + point];
        const stress = effectiveStress(gradient, { lambda, mu });
        return [
          ...stress.map((row, i) => row.with(i, row[i].minus(coupling.times(q)))),
          [density.times(q).minus(coupling.times(trace(gradient)))],
        ];
      });
      const weighed = weigh(samples);
      return [
        ...sampler.transposed(weighed.map((sample) => sample.slice(0, d))),
        ...weighed.map((sample) => padded(sample[d], d)),
      ];
    },
  };
}

/** A kernel on scalars that reads the first component of a vector's nodes. */
export function fromFirstComponent(kernel: ElementKernel, components: number): ElementKernel {
  const { name, input, output, geometry, coefficients } = kernel;
  return {
    name: `${name}_from_first_of${components}`,
    input: { ...input, components },
    output,
    geometry,
    coefficients,
    body: (nodal, data) =>
      kernel.body(
        nodal.map(([first]) => [first]),
        data,
      ),
  };
}

/** One that writes it. */
export function toFirstComponent(kernel: ElementKernel, components: number): ElementKernel {
  const { name, input, output, geometry, coefficients } = kernel;
  return {
    name: `${name}_to_first_of${components}`,
    input,
    output: { ...output, components },
    geometry,
    coefficients,
    body: (nodal, data) => kernel.body(nodal, data).map((node) => padded(node, components)),
  };
}
