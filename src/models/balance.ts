import { dotOf } from "../fem/directions.js";
import { linearIntegral } from "../fem/evaluate.js";
import { Reactions, type SurfaceFlux } from "../fem/reactions.js";
import { combination, total } from "../linalg/arrays.js";
import { hostProducts, type Times } from "../linalg/products.js";
import type { Solution, State } from "../schemes/system.js";
import { cellFlux, cellStress } from "./biot-fields.js";
import type { BiotModel } from "./biot.js";
import { boundaryNames } from "./conditions.js";
import type { Balance } from "./results.js";

/**
 * Reactions and outflows are what the discrete equations leave over at fixed nodes. So they balance the loads and the
 * storage on any mesh, which integrals of the stress and the flux would not.
 */
export class Accounts {
  private readonly names: string[];
  private readonly drains: Reactions;
  private readonly leaks: { name: string; conductance: number; integral: (p: Float64Array) => number }[];
  private supports?: Reactions;
  private times?: Times;

  constructor(private readonly model: BiotModel) {
    const { conditions, pressure } = model;
    this.names = boundaryNames(conditions);
    this.drains = new Reactions(pressure, 1, conditions.pressure);
    this.leaks = conditions.robin.map(({ site, conductance }) => ({
      name: site.name,
      conductance,
      integral: linearIntegral(site.patch, pressure),
    }));
  }

  /** The injection, and then for each boundary the part of its outflow that is not left over at fixed nodes. */
  rates(t: number, p: Float64Array): Float64Array {
    const { model, names, drains, leaks } = this;
    const fluxIn = cellFlux(model, p);
    const exchanged = drains.totals(undefined, (cell, normal) => [dotOf(fluxIn(cell), normal)]);
    const outflows = names.map((name) => {
      const inflow = model.loads.inflows.get(name);
      const leaked = leaks.reduce(
        (sum, leak) => (leak.name === name ? sum + leak.conductance * leak.integral(p) : sum),
        0,
      );
      return (exchanged.get(name)?.[0] ?? 0) + leaked - (inflow ? total(inflow.at(t)) : 0);
    });
    return Float64Array.of(total(model.loads.sources.at(t)), ...outflows);
  }

  balance(state: State, first: Solution): Balance {
    const { names, drains } = this;
    const { time, u, p, amounts } = state;
    const content = this.contentOf(u, p);
    const reactions = this.reactions(state);
    const rates = this.rates(time, p);
    const outflows = drains.totals(this.nodalOutflow(state));
    const volumes = drains.totals(combination([1, -1], [state.content, content]));
    const boundaries = names.map((name, k) => ({
      reaction: reactions.get(name) ?? new Array<number>(this.model.pressure.grid.dimension).fill(0),
      outflow: rates[1 + k] + (outflows.get(name)?.[0] ?? 0),
      drained: amounts[1 + k] + (volumes.get(name)?.[0] ?? 0),
    }));

    const sumOf = (key: "outflow" | "drained"): number => boundaries.reduce((sum, boundary) => sum + boundary[key], 0);
    const [injected, drained] = [amounts[0], sumOf("drained")];
    const stored = total(combination([1, -1], [content, first.content]));
    return {
      boundaries: Object.fromEntries(
        this.model.conditions.sites.map(({ name }) => [name, boundaries[names.indexOf(name)]]),
      ),
      fluid: {
        injection: rates[0],
        outflow: sumOf("outflow"),
        injected,
        drained,
        stored,
        imbalance: injected - drained - stored,
      },
    };
  }

  private get product(): Times {
    return (this.times ??= hostProducts());
  }

  /** D u + C p */
  private contentOf(u: Float64Array, p: Float64Array): Float64Array {
    const { C, D } = this.model.system;
    return combination([1, 1], [this.product(D, u), this.product(C, p)]);
  }

  /** The rate at which the content outgrows D u + C p. Before the first step, it is g − B p. */
  private nodalOutflow({ time, p, derivative }: State): Float64Array {
    const { system } = this.model;
    if (derivative.length === 0) {
      return combination(
        [1, ...system.B.map(() => -1)],
        [system.g(time), ...system.B.map((term) => this.product(term, p))],
      );
    }
    const rateOf = (field: "u" | "p" | "content"): Float64Array =>
      combination(
        derivative.map(({ weight }) => weight),
        derivative.map(({ of }) => of[field]),
      );
    return combination([1, -1], [rateOf("content"), this.contentOf(rateOf("u"), rateOf("p"))]);
  }

  /** A u − Dᵀp − f */
  private reactions({ time, u, p }: State): Map<string, number[]> {
    const { model } = this;
    const { system, displacement, conditions, loads, fixedDisplacement: fixed } = model;
    const nodal = combination(
      [1, -1, -1],
      [this.product(system.A.operator, u), this.product(system.Dt, p), loads.force.at(time)],
    );
    const stressIn = cellStress(model, u, p);
    const traction: SurfaceFlux = (cell, normal) => {
      const stress = stressIn(cell);
      return normal.map((_, i) => normal.reduce((sum, n, j) => sum + stress[3 * i + j] * n, 0));
    };
    this.supports ??= new Reactions(
      displacement,
      displacement.grid.dimension,
      conditions.displacement,
      (node, fixing) => fixed.actsOn(node, fixing),
    );
    return this.supports.totals(fixed.heldPartOf(nodal), traction);
  }
}
