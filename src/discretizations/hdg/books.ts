// The fluid's account, step by step.
import { addScaled, combination } from "../../linalg/arrays.js";
import type { Loading } from "./loads.js";
import { storageIn } from "./pressures.js";
import type { Spaces, State } from "./spaces.js";

/** Rates, or their sums since t = 0, by network. */
export interface Flows {
  /** By facet, then by network; only the surface's are set. */
  outflow: Float64Array;
  injection: Float64Array;
  exchange: Float64Array;
}

/** The integrals of α div u + s p against the cells' modes, from `Equations.squeezed`. */
export function contentOf(spaces: Spaces, { fluid: [p] }: State, squeezed: Float64Array): Float64Array {
  const { grid, posed, modes, pressures } = spaces;
  const content = new Float64Array(p.length);
  for (let cell = 0; cell < grid.cellCount; cell++) {
    const [storage, first] = [storageIn(spaces, cell), spaces.pressureAt(cell, 0)];
    for (let i = 0; i < posed.networks.length; i++) {
      for (let q = 0; q < modes[0]; q++) {
        let stored = 0;
        for (let j = 0; j < pressures; j++) stored += storage.at(i, j) * p[first + j * modes[0] + q];
        content[first + i * modes[0] + q] = grid.measures[cell] * stored - squeezed[first + i * modes[0] + q];
      }
    }
  }
  return content;
}

/** Each network's sum over the body, of integrals against the cells' modes. */
export function totalsOf(spaces: Spaces, moments: Float64Array): Float64Array {
  return Float64Array.from(spaces.posed.networks, (_, j) =>
    spaces.grid.measures.reduce((sum, _, cell) => sum + moments[spaces.pressureAt(cell, j)], 0),
  );
}

/** The rates in a solution, in whose equations flow had the weight τ. */
export function ratesOf(
  spaces: Spaces,
  { state, unbalanced }: Record<"state" | "unbalanced", State>,
  { supply }: Loading,
  tau: number,
): Flows {
  const { posed, grid, facets } = spaces;
  const [[p, onFacets], n] = [state.fluid, posed.networks.length];
  const [outflow, exchange] = [new Float64Array(n * facets.count), new Float64Array(n)];
  for (const { facet, networks } of posed.surfaces.values()) {
    networks.forEach(({ pressure, robin }, j) => {
      const at = spaces.facetPressureAt(facet, j);
      const conductance = facets.measures[facet] * robin.reduce((sum, { conductance }) => sum + conductance, 0);
      outflow[facet * n + j] = pressure ? unbalanced.fluid[1][at] / tau : conductance * onFacets[at] - supply[1][at];
    });
  }
  for (const {
    between: [i, j],
    coefficient,
  } of posed.links) {
    grid.measures.forEach((volume, cell) => {
      const rate = volume * coefficient[cell] * (p[spaces.pressureAt(cell, i)] - p[spaces.pressureAt(cell, j)]);
      [exchange[i], exchange[j]] = [exchange[i] - rate, exchange[j] + rate];
    });
  }
  return { outflow, injection: totalsOf(spaces, supply[0]), exchange };
}

/** The sums after a step of length τ. */
export function accumulated(rates: Flows, tau: number, before?: Flows): Flows {
  const [outflow, injection, exchange] = (["outflow", "injection", "exchange"] as const).map((key) => {
    const sum = combination([tau], [rates[key]]);
    if (before) addScaled(sum, 1, before[key]);
    return sum;
  });
  return { outflow, injection, exchange };
}
