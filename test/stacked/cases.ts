import type { Case, Fluids, Material, Step } from "porogpu";
import { expect } from "vitest";
import { relativeError } from "../simulate/measures.js";

export const QUIET = { backend: "cpu", onNotice() {} } as const;
export const EXACT = { solver: { tolerance: 1e-11 } };

/** The heated column's material: λ = μ = 4e9 and β = 4e6. */
export const rock = {
  young: 1e10,
  poisson: 0.25,
  alpha: 0.8,
  storage: 1e-10,
  permeability: 5e-19,
  viscosity: 1e-3,
  thermalExpansion: 2e-4,
  poreExpansion: 5e-4,
  heatCapacity: 2e6,
  thermalConductivity: 2,
} satisfies Material;

/** A block with every kind of load on fluid and heat. */
export const heatedBlock = {
  mesh: { box: { size: [1, 1, 1], cells: [3, 2, 3] } },
  referenceTemperature: 300,
  gravity: [0, 0, -9.81],
  materials: {
    default: {
      ...rock,
      density: 2400,
      fluidDensity: 1000,
      thermalConductivity: [2, "2 + x", 3],
      heatCapacity: "2e6 + 1e6 * z",
    },
  },
  boundaries: [
    { on: "zmin", displacement: [0, 0, 0], heatFlux: 20 },
    { on: "xmin", normalDisplacement: 0, convection: { coefficient: 5, temperature: 290 } },
    { on: "xmax", robin: { conductance: 1e-15, pressure: 1e6 }, temperature: 302 },
    { on: "zmax", rigidPlate: { force: "1e7 * t / 1e5" }, pressure: 0, temperature: "305 + x * t / 1e5" },
  ],
  source: 1e-9,
  heatSource: "30 * y",
  pointSources: [{ at: [0.4, 0.5, 0.6], heat: 10 }],
  initial: { pressure: 1e5, temperature: "301 + z" },
  time: { end: 1e5, steps: 4 },
  probes: { inside: [0.3, 0.6, 0.4] },
} satisfies Case;

/** Fissures that drain, and a matrix that drains only into them. */
export const fissured = {
  mesh: { box: { size: [1, 1], cells: [4, 4] } },
  networks: ["fissures", "matrix"],
  exchange: [{ between: ["matrix", "fissures"], coefficient: "1 + x" }],
  materials: {
    default: {
      lambda: 2,
      mu: 1,
      alpha: { fissures: 0.3, matrix: 0.6 },
      storage: { fissures: 0.1, matrix: 0.5 },
      permeability: { fissures: [2, 1], matrix: 0.01 },
      viscosity: 1,
    },
  },
  boundaries: [
    { on: "ymin", displacement: [0, 0], inflow: { matrix: 0.1 } },
    { on: "xmax", robin: { fissures: { conductance: 2, pressure: 0.5 } } },
    { on: "ymax", normalLoad: 1, pressure: { fissures: 0 } },
  ],
  source: { matrix: { default: "y" } },
  pointSources: [{ at: [0.3, 0.3], rate: { fissures: 0.2 } }],
  initial: "undrained",
  time: { end: 0.4, steps: 4 },
  probes: { inside: [0.3, 0.6] },
} satisfies Case;

/** Each array of a step's fields under a name of its own, with temperatures counted from 300 K. */
export function arraysOf(step: Step<Fluids>): Record<string, Float64Array> {
  const fields = step.fields();
  const entries = Object.entries({
    ...fields,
    ...(fields.temperature && { temperature: fields.temperature.map((T) => T - 300) }),
  });
  return Object.fromEntries(
    entries.flatMap(([name, field]) =>
      field instanceof Float64Array
        ? [[name, field]]
        : Object.entries(field).map(([network, values]) => [`${name}.${network}`, values]),
    ),
  );
}

export function expectSameFields(found: Step<Fluids>, expected: Step<Fluids>, within: number): void {
  const arrays = arraysOf(found);
  for (const [name, values] of Object.entries(arraysOf(expected)))
    expect(relativeError(arrays[name], values), name).toBeLessThanOrEqual(within);
}

export function expectNear(found: number | undefined, expected: number, within = 1e-8): void {
  expect(Math.abs(found! / expected - 1), `${found} against ${expected}`).toBeLessThan(within);
}
