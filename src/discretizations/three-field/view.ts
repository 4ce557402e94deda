import { dotOf, plus } from "../../fem/directions.js";
import type { Books, Moment, View } from "../discrete.js";
import type { Surface } from "../surfaces.js";
import { VOIGT } from "./flow.js";
import type { Loads } from "./loads.js";
import type { Model, Unknowns } from "./model.js";
import { isPinned } from "./solid.js";

/** One network's rates, m³/s, or their sums over time: through each surface in turn, from sources, and from the others. */
interface Flows {
  out: Float64Array;
  injected: number;
  exchanged: number;
}

export interface State extends Moment {
  x: Unknowns;
  /** The forces that the solution leaves, of which the supports take those on fixed entries. */
  unbalanced: Float64Array;
  /** By network. `first` is the fluid that it held at t = 0. */
  accounts: { rates: Flows; sums: Flows; held: number; first: number }[];
}

/** The books at the end of a step, whose rates backward Euler takes for the whole of it. */
export function accountsOf(model: Model, x: Unknowns, fed: Float64Array, before?: State, tau = 0): State["accounts"] {
  const { grid, facets, surfaces, links } = model.posed;
  const [[, p, traces], content] = [x, model.contentOf(x)];
  const overCells = (term: (cell: number) => number): number => grid.measures.reduce((sum, _, c) => sum + term(c), 0);
  return model.flows.map((flow, j) => {
    const out = Float64Array.from(surfaces.values(), ({ facet, cell, networks }) => {
      if (networks[j].by === undefined) return 0;
      const outflows = flow.outflowsOf(cell, p[model.inCell(cell, j)], model.tracesAround(cell, j, traces));
      return outflows[facets.sideOf[facet] % outflows.length];
    });
    let exchanged = 0;
    for (const { between, coefficient } of links.filter(({ between }) => between.includes(j))) {
      const excess = (cell: number): number =>
        p[model.inCell(cell, between[0] + between[1] - j)] - p[model.inCell(cell, j)];
      exchanged += overCells((cell) => grid.measures[cell] * coefficient[cell] * excess(cell));
    }
    const [injected, held] = [fed, content].map((field) => overCells((cell) => field[model.inCell(cell, j)]));
    const { sums: past, first = held } = before?.accounts[j] ?? {};
    const sums = {
      out: out.map((rate, k) => (past?.out[k] ?? 0) + tau * rate),
      injected: (past?.injected ?? 0) + tau * injected,
      exchanged: (past?.exchanged ?? 0) + tau * exchanged,
    };
    return { rates: { out, injected, exchanged }, sums, held, first };
  });
}

/** The solution itself, without its books. */
export function solutionOf(model: Model, [u, p, traces]: Unknowns): Omit<View, "books"> {
  const { solid, flows, alpha, posed } = model;
  const d = posed.grid.dimension;
  return {
    at({ cell, lambda }) {
      const [{ modes, components }, own] = [solid.in(cell).basis, solid.coefficientsIn(cell, u)];
      const here = modes.at(lambda);
      return {
        displacement: components.map((component) => dotOf(component.apply(own), here)),
        pressures: flows.map((_, j) => p[model.inCell(cell, j)]),
      };
    },
    inCell(cell) {
      const strain = solid.in(cell).strain.apply(solid.coefficientsIn(cell, u));
      const dilation = strain.reduce((sum, entry, k) => sum + (k % (d + 1) === 0 ? entry : 0), 0);
      const borne = alpha.reduce((sum, field, j) => sum + field[cell] * p[model.inCell(cell, j)], 0);
      const stress = [0, 0, 0, 0, 0, 0].fill(model.lambda[cell] * dilation - borne, 0, 3);
      const { mu } = posed.networks[0].materials.of(cell);
      for (let i = 0; i < d; i++) for (let j = i; j < d; j++) stress[VOIGT[i][j]] += 2 * mu * strain[i * d + j];
      return { stress, fluxes: flows.map((flow, j) => flow.fluxIn(cell, model.tracesAround(cell, j, traces))) };
    },
  };
}

export function viewOf(model: Model, loads: Loads, { x, time, unbalanced, accounts }: State): View {
  const { solid, posed } = model;
  const reactionOn = (surface: Surface): number[] => {
    const { facet, cell, normal } = surface;
    const own = solid.coefficientsIn(cell, x[0]);
    const across = normal.map((n) => (isPinned(surface) ? -unbalanced[solid.entryOf(facet)] * n : 0));
    return solid.slipsOn(facet).reduce((force, { tangent, jump, shear, penalty }) => {
      const slip = jump.apply(own)[0] - loads.heldAlong(surface, tangent, time)[0];
      return plus(force, posed.facets.measures[facet] * (shear.apply(own)[0] - penalty * slip), tangent);
    }, across);
  };
  return {
    ...solutionOf(model, x),
    books() {
      const places = new Map([...posed.surfaces.keys()].map((facet, k) => [facet, k]));
      const networks = accounts.map(({ rates, sums, held, first }): Books => ({
        through: ({ facet }) => ({ outflow: rates.out[places.get(facet)!], drained: sums.out[places.get(facet)!] }),
        injection: rates.injected,
        injected: sums.injected,
        exchange: rates.exchanged,
        exchanged: sums.exchanged,
        stored: held - first,
      }));
      return { reactionOn, networks };
    },
  };
}
