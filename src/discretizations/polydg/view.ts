import { dotOf } from "../../fem/directions.js";
import { combination } from "../../linalg/arrays.js";
import type { Books, Moment, View } from "../discrete.js";
import type { Surface } from "../surfaces.js";
import { sumOver } from "./assemble.js";
import { delta } from "./forms.js";
import type { Loaded, Loads } from "./loads.js";
import type { Model } from "./model.js";
import type { DynamicState } from "./newmark.js";

/** All that flows is linear in these two. */
type Flows = Record<"P" | "totals", Float64Array>;

export interface PolyMoment extends Moment {
  state: DynamicState;
  loaded: Loaded;
  /** The changes in U and P per time in the last step. */
  rates?: Float64Array[];
  /** Integrated over time as the scheme does. */
  sofar: Flows;
  /** What the networks held at t = 0. */
  firstContent: Float64Array;
}

export function contentOf({ system }: Model, { U, P }: DynamicState, { V }: Loaded): Float64Array {
  return combination([1, 1, 1], [system.Mp(P), system.B(U), V]);
}

/** The displacement's gradient, by component and axis, for a linear functional's values on the basis. */
export function gradientOf({ basis, solid }: Model, U: Float64Array, K: number, values: Float64Array): number[][] {
  const derived = basis.derive(K, values);
  return derived.map((_, c) => derived.map((along) => solid.layout.dot(U, K, c, along)));
}

function booksOf(model: Model, loads: Loads, moment: PolyMoment, j: number, gained: Float64Array): Books {
  const { basis, fluid, exchange, drains } = model;
  const J = fluid.layout.components;
  const integral = (field: Float64Array, k: number, factor: (K: number) => number): number =>
    sumOver(basis.count, (K) => factor(K) * field[fluid.layout.indexOf(K, 0, k)] * Math.sqrt(basis.volumes[K]));
  const both = (flow: (flows: Flows) => number): number[] =>
    [{ P: moment.state.P, totals: moment.loaded.totals }, moment.sofar].map(flow);
  const own = drains.filter(({ network }) => network === j);
  const [injection, injected] = both(
    ({ P, totals }) => totals[j] - integral(P, j, (K) => sumOver(own.length, (k) => own[k].coefficient[K])),
  );
  const [rate, exchanged] = both(({ P }) => sumOver(J, (k) => integral(P, k, (K) => -exchange[K][j * J + k])));
  return {
    ...{ injection, injected, exchange: rate, exchanged, stored: integral(gained, j, () => 1) },
    through(surface) {
      const { K, side, slot, fluid: rim } = loads.outlets.get(surface)!;
      const passing = rim.load((k) => delta(j, k), loads.onSide(side))[j];
      const [outflow, drained] = both(
        ({ P, totals }) => fluid.layout.dot(P, K, j, passing) - totals[slot + basis.d + j],
      );
      return { outflow, drained };
    },
  };
}

export function viewOf(model: Model, loads: Loads, moment: PolyMoment): View {
  const { basis, solid, fluid, posed } = model;
  const [{ d, partOf }, { grid, gravity }, { U, P }] = [basis, posed, moment.state];
  const porePressure = (K: number, values: Float64Array): number =>
    sumOver(fluid.alpha.length, (j) => fluid.alpha[j][K] * fluid.layout.dot(P, K, j, values));

  function reactionOn(surface: Surface): number[] {
    const { K, side, slot, solid: rim } = loads.outlets.get(surface)!;
    const moments = loads.onSide(side);
    return surface.normal.map((_, c) => {
      const passing = rim.load((e) => delta(c, e), moments);
      const borne = (e: number): number =>
        solid.layout.dot(U, K, e, passing[e]) + rim.terms.held(c, e) * surface.normal[e] * porePressure(K, moments);
      return moment.loaded.totals[slot + c] - sumOver(d, borne);
    });
  }

  return {
    polytopeOf: partOf,
    at({ cell, lambda }) {
      const [K, [x, y, z = 0]] = [partOf[cell], grid.pointIn(cell, lambda)];
      const values = basis.at(K, x, y, z, new Float64Array(basis.size));
      return {
        displacement: basis.centres[K].map((_, c) => solid.layout.dot(U, K, c, values)),
        pressures: fluid.alpha.map((_, j) => fluid.layout.dot(P, K, j, values)),
      };
    },
    inCell(cell) {
      const K = partOf[cell];
      const means = loads.inCells(K, [cell], () => 1 / grid.measures[cell]);
      const [gradient, derived] = [gradientOf(model, U, K, means), basis.derive(K, means)];
      const isotropic = solid.lambda[K] * sumOver(d, (a) => gradient[a][a]) - porePressure(K, means);
      const shear = (a: number, b: number): number => (b < d ? solid.mu[K] * (gradient[a][b] + gradient[b][a]) : 0);
      return {
        stress: [...[0, 1, 2].map((a) => isotropic + shear(a, a)), shear(0, 1), shear(1, 2), shear(0, 2)],
        fluxes: fluid.mobility.map((tensors, j) => {
          const drive = derived.map(
            (along, a) => fluid.density[j][K] * (gravity?.[a] ?? 0) - fluid.layout.dot(P, K, j, along),
          );
          return drive.map((_, a) => dotOf([...tensors[K].subarray(a * d, a * d + d)], drive));
        }),
      };
    },
    books() {
      const gained = combination([1, -1], [contentOf(model, moment.state, moment.loaded), moment.firstContent]);
      return { reactionOn, networks: fluid.alpha.map((_, j) => booksOf(model, loads, moment, j, gained)) };
    },
  };
}
