// What a case gives of the solid's equation, in the form that its residuals need.
import { lagrange } from "../../kernels/forms/lagrange.js";
import { memo } from "../../kernels/memo.js";
import type { Expression } from "../case/types.js";
import { axisOf, type Direction, dotOf, plus, unit } from "../fem/directions.js";
import { ONE } from "../fem/load.js";
import { rangeOf } from "../index-arrays.js";
import type { Split } from "./balance-law.js";
import type { Term } from "./given-terms.js";
import type { Setting } from "./setting.js";

/** Body forces and weight in the cells, and loads on the facets. */
export function forceTerms({ model, problem, compile, facets, boundaries }: Setting): Split<Term[]> {
  const { bodyForce = [], gravity } = problem;
  const everywhere = rangeOf(0, facets.grid.cellCount);
  const byComponent = (places: Uint32Array, force: readonly Expression[], place: string): Term[] =>
    force.map((entry, axis) => ({
      places,
      density: compile(entry, `${place}[${axis}]`),
      weight: (_, c) => Number(c === axis),
    }));
  const cells = byComponent(everywhere, bodyForce, "bodyForce");
  if (gravity)
    cells.push({
      places: everywhere,
      density: ONE,
      weight: (cell, c) => model.materials.of(cell).density * gravity[c],
    });
  const onFacets = boundaries.flatMap(({ boundary: { traction = [], normalLoad }, sides, place }) => {
    const terms = byComponent(sides, traction, `${place}.traction`);
    if (normalLoad === undefined) return terms;
    const density = compile(normalLoad, `${place}.normalLoad`);
    return [...terms, { places: sides, density, weight: (side: number, c: number) => -facets.normalOf(side)[c] }];
  });
  return { cells, facets: onFacets };
}

/** By facet, an orthonormal basis of the directions in which a support or a plate takes any traction. */
export function heldDirections({ model, facets }: Setting): Map<number, Direction[]> {
  const held = new Map<number, Direction[]>();
  for (const { site, component } of model.conditions.displacement) {
    for (const side of facets.sidesIn(site.patch)) {
      const basis = memo(held, facets.facetOf[side], () => []);
      const direction = component === "normal" ? facets.normalOf(side) : axisOf(facets.grid.dimension, component);
      const rest = basis.reduce((part, other) => plus(part, -dotOf(part, other), other), direction);
      if (Math.hypot(...rest) > 1e-3) basis.push(unit(rest));
    }
  }
  return held;
}

/**
 * The initial stress by cell, node, row and column, if there is one. It is read at points inside each cell and
 * extrapolated, so that a formula with a jump between two layers is read on the right side of it.
 */
export function initialStress({ model, facets, degree }: Setting): Float64Array | undefined {
  const { stress } = model.start;
  if (!stress) return undefined;
  const { dimension: d, cellCount } = facets.grid;
  const element = lagrange(d, degree);
  const scaled = (by: number): number[][] => element.nodes.map((node) => node.map((l) => by * l + (1 - by) / (d + 1)));
  const [inner, outwards] = [scaled(1 / 2), scaled(2).map((lambda) => element.values(lambda))];
  const [tensor, local, outer] = [9, inner.length * d * d, inner.length * d * d].map((size) => new Float64Array(size));
  const nodal = new Float64Array(cellCount * local.length);
  for (let cell = 0; cell < cellCount; cell++) {
    inner.forEach((lambda, node) => {
      stress(cell, lambda, tensor);
      for (let i = 0; i < d; i++) for (let j = 0; j < d; j++) local[(node * d + i) * d + j] = tensor[3 * i + j];
    });
    outwards.forEach((weights, node) => {
      for (let k = 0; k < d * d; k++)
        outer[node * d * d + k] = weights.reduce((sum, w, n) => sum + w * local[n * d * d + k], 0);
    });
    nodal.set(outer, cell * outer.length);
  }
  return nodal;
}
