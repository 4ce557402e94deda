import type { Case } from "porogpu";

/** A loaded, draining block with no symmetry, as plain data that can be sent to a page. */
export function loadedBlock(cells: number[], steps = 3): Case {
  return {
    mesh: { box: { size: [1.2, 1, 0.8], cells } },
    materials: {
      default: { young: 1e7, poisson: 0.25, alpha: 0.9, biotModulus: 1e7, permeability: 1e-12, viscosity: 1e-3 },
    },
    boundaries: [
      { on: "zmin", displacement: [0, 0, 0] },
      { on: "zmax", traction: ["1e3 * t", 0, "-1e4 * t * (1 + x * y)"], pressure: 0 },
      { on: "xmax", robin: { conductance: 1e-9, pressure: 0 } },
    ],
    time: { end: steps, steps },
  };
}

export type NodalFields = Record<"displacement" | "pressure", ArrayLike<number>>;

/** The largest difference in either field, as a share of that field's largest value. */
export function fieldDifference(actual: NodalFields, expected: NodalFields): number {
  const largest = (values: number[]): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const shares = (["displacement", "pressure"] as const).map((name) => {
    const values = Array.from(expected[name]);
    return largest(values.map((value, i) => actual[name][i] - value)) / largest(values);
  });
  return Math.max(...shares);
}
