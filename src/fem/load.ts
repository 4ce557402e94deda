import { lagrange } from "../../kernels/forms/lagrange.js";
import { quadrature } from "../../kernels/forms/quadrature.js";
import { strideOf } from "../../kernels/operators.js";
import { indicesWhere } from "../index-arrays.js";
import { addScaled, combination, gather } from "../linalg/arrays.js";
import { distinctNodes, nodesOn, type Patch } from "./patch.js";
import { coordinateOf, type PointFunction, type Space, type SpaceTimeData, valueAtNode } from "./space.js";

/** The factor on the density for one simplex of the patch and one component of the field. */
export type Weight = (simplex: number, component: number) => number;

export const ONE: SpaceTimeData = { at: () => 1, variesInSpace: false, variesInTime: false };

/** How densities that vary in space are integrated. */
export interface Sampling {
  /** By default they are interpolated in this space, and then integrated exactly. That takes the fewest values. */
  quadratic: () => Space;
  /** The degree of a rule to use instead. */
  quadrature?: number;
}

/** The sum of some loads at a time. */
export function sumOfLoads(loads: readonly Load[]): (t: number) => Float64Array {
  const ones = loads.map(() => 1);
  return (t) =>
    loads.length === 1
      ? loads[0].at(t)
      : combination(
          ones,
          loads.map((load) => load.at(t)),
        );
}

/** A right-hand side: the sum of integrals ∫ density · weight · test function over patches. */
export class Load {
  private readonly constant: Float64Array;
  private latest?: { time: number; total: Float64Array };
  private readonly varying: ((total: Float64Array, t: number) => void)[] = [];

  constructor(
    private readonly space: Space,
    private readonly components: number,
    private readonly sampling: Sampling,
  ) {
    this.constant = new Float64Array(space.nodeCount * strideOf(components));
  }

  /** Integrates whatever can be integrated once and for all. */
  add(patch: Patch, density: SpaceTimeData, weight: Weight = () => 1): void {
    if (density.variesInSpace) {
      const { quadrature: degree } = this.sampling;
      const integrate = degree
        ? this.byRule(patch, density.at, weight, degree)
        : this.interpolating(patch, density.at, weight);
      if (density.variesInTime) this.varying.push(integrate);
      else integrate(this.constant, 0);
    } else if (density.variesInTime || density.at(0, 0, 0, 0) !== 0) {
      const shape = new Float64Array(this.constant.length);
      this.integrator(patch, this.means(patch, 0), weight)(shape, () => 1);
      this.addShape(shape, density);
    }
  }

  /** Adds a vector of nodal loads, times a factor that may vary in time. */
  addShape(shape: Float64Array, factor: SpaceTimeData = ONE): void {
    if (!factor.variesInTime) return addScaled(this.constant, factor.at(0, 0, 0, 0), shape);
    const entries = indicesWhere(shape.length, (at) => shape[at] !== 0);
    this.addAt(entries, gather(shape, entries), factor);
  }

  /** The same for a few entries. */
  addAt(entries: Uint32Array, values: ArrayLike<number>, factor: SpaceTimeData): void {
    const addTo = (total: Float64Array, t: number): void => {
      const value = factor.at(0, 0, 0, t);
      for (let k = 0; k < entries.length; k++) total[entries[k]] += value * values[k];
    };
    if (factor.variesInTime) this.varying.push(addTo);
    else addTo(this.constant, 0);
  }

  get variesInTime(): boolean {
    return this.varying.length > 0;
  }

  /** The load at a time. The caller must not change it, and the next call may. */
  at(t: number): Float64Array {
    if (!this.variesInTime) return this.constant;
    if (this.latest?.time === t) return this.latest.total;
    const total = this.latest?.total ?? new Float64Array(this.constant.length);
    this.latest = undefined;
    total.set(this.constant);
    for (const addTo of this.varying) addTo(total, t);
    this.latest = { time: t, total };
    return total;
  }

  private interpolating(patch: Patch, f: PointFunction, weight: Weight): (total: Float64Array, t: number) => void {
    const space = this.sampling.quadratic();
    const map = nodesOn(patch, space);
    const nodes = distinctNodes(map);
    const values = new Float64Array(space.nodeCount);
    const integrate = this.integrator(patch, this.means(patch, 2), weight);
    return (total, t) => {
      for (const node of nodes) values[node] = valueAtNode(space, node, f, t);
      integrate(total, (position) => values[map.cellNodes[position]]);
    };
  }

  private byRule(
    patch: Patch,
    f: PointFunction,
    weight: Weight,
    degree: number,
  ): (total: Float64Array, t: number) => void {
    const { space } = this;
    const rule = quadrature(patch.dimension, degree);
    const element = lagrange(patch.dimension, space.element.degree);
    const values = rule.map(({ lambda }) => element.values(lambda));
    const shares = element.nodes.map((_, i) => rule.map((point, q) => point.weight * values[q][i]));
    const integrate = this.integrator(patch, shares, weight);
    const { cellNodes, nodesPerCell } = nodesOn(patch, space);
    const corners = patch.dimension + 1;
    const point = [0, 0, 0];
    const vertices = new Float64Array(3 * corners);
    return (total, t) =>
      integrate(total, (position) => {
        const { lambda } = rule[position % rule.length];
        // Positions come in their order, so a simplex's vertices are looked up once.
        if (position % rule.length === 0) {
          const first = (position / rule.length) * nodesPerCell;
          for (let k = 0; k < vertices.length; k++)
            vertices[k] = coordinateOf(space, cellNodes[first + Math.floor(k / 3)], k % 3);
        }
        for (let axis = 0; axis < 3; axis++) {
          point[axis] = 0;
          for (let v = 0; v < corners; v++) point[axis] += lambda[v] * vertices[3 * v + axis];
        }
        return f(point[0], point[1], point[2], t);
      });
  }

  /** The mean of each test function times each Lagrange function of that degree. */
  private means({ dimension }: Patch, degree: number): number[][] {
    return lagrange(dimension, this.space.element.degree).mass(lagrange(dimension, degree));
  }

  /** Adds the integrals of a density that is given by some values, simplex after simplex, and their shares by node. */
  private integrator(
    patch: Patch,
    shares: readonly number[][],
    weight: Weight,
  ): (total: Float64Array, valueAt: (position: number) => number) => void {
    const { components, space } = this;
    const stride = strideOf(components);
    const { cellNodes, nodesPerCell } = nodesOn(patch, space);
    const mass = Float64Array.from(shares.flat());
    const local = new Float64Array(mass.length / nodesPerCell);
    const weights = new Float64Array(components);
    return (total, valueAt) => {
      for (let k = 0; k < patch.measures.length; k++) {
        for (let j = 0; j < local.length; j++) local[j] = valueAt(k * local.length + j);
        for (let c = 0; c < components; c++) weights[c] = patch.measures[k] * weight(k, c);
        for (let i = 0; i < nodesPerCell; i++) {
          let mean = 0;
          for (let j = 0; j < local.length; j++) mean += mass[i * local.length + j] * local[j];
          for (let c = 0; c < components; c++) total[cellNodes[k * nodesPerCell + i] * stride + c] += weights[c] * mean;
        }
      }
    };
  }
}
