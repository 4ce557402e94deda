import type { Case } from "../../case/types.js";
import type { Fields } from "../../run/results.js";

/** Cells along each edge of the cube. */
export const SIZES = [4, 8, 14, 20, 32];
export const STEPS = 10;

export const unknownsOf = (cells: number): number => 3 * (2 * cells + 1) ** 3 + (cells + 1) ** 3;

/** The scheme is fixed, so that both backends do the same work. */
export function benchmarkCase(cells: number): Case {
  return {
    mesh: { box: { size: [10, 10, 10], cells: [cells, cells, cells] } },
    materials: {
      default: { lambda: 4e9, mu: 6e9, alpha: 0.8, biotModulus: 1.2e10, permeability: 2e-14, viscosity: 1e-3 },
    },
    boundaries: [
      { on: "zmin", displacement: [0, 0, 0] },
      { on: ["xmin", "xmax"], displacement: [0, null, null] },
      { on: ["ymin", "ymax"], displacement: [null, 0, null] },
      { on: "zmax", pressure: 0, normalLoad: "5e6 * exp(-(x / 3)^2) * (1 - exp(-(t / 60)^2))" },
    ],
    time: { end: 100, steps: STEPS },
    scheme: { name: "iterative", order: 2 },
  };
}

/** The largest difference in pressure or in displacement, relative to that field's largest value. */
export function difference(a: Fields, b: Fields): number {
  const relative = (x: Float64Array, y: Float64Array): number =>
    x.reduce((most, value, k) => Math.max(most, Math.abs(value - y[k])), 0) /
    x.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return Math.max(relative(a.pressure, b.pressure), relative(a.displacement, b.displacement));
}
