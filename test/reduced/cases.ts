import type { Case } from "porogpu";

export const F64 = { precision: "f64" } as const;
export const QUIET = { ...F64, onNotice() {} };

export const SOIL = { young: 3, poisson: 0.3, alpha: 0.9, storage: 0.1, permeability: 1, viscosity: 1 };

/** Two layers in plane strain. */
export const layers = (change: Partial<Case> = {}): Case => ({
  mesh: { box: { size: [1, 2], cells: [3, 4] } },
  select: { regions: { top: "y > 1" } },
  parameters: { a: 1 },
  materials: { default: SOIL, top: { ...SOIL, young: 1 } },
  boundaries: [
    { on: "ymin", displacement: [0, 0] },
    { on: "ymax", normalLoad: "a * min(2 * t, 1)", pressure: 0 },
  ],
  time: { end: 1, steps: 6 },
  scheme: { name: "implicit", order: 2 },
  solver: { tolerance: 1e-9 },
  probes: { inside: [0.3, 1.2] },
  ...change,
});

export const YOUNG = "materials.top.young";
export const RANGES = { [YOUNG]: { from: 0.5, to: 2 }, "parameters.a": { from: 1, to: 2 } };
export const VALUES = { [YOUNG]: 1.3, "parameters.a": 1.7 };

/** The largest difference of any number, over the largest number. */
export function distance(found: unknown, expected: unknown): number {
  const numbers = (value: unknown): number[] =>
    typeof value === "number" ? [value] : Object.values(value as object).flatMap(numbers);
  const [x, y] = [numbers(found), numbers(expected)];
  if (x.length !== y.length) return Infinity;
  return Math.max(...x.map((entry, i) => Math.abs(entry - y[i]))) / Math.max(...y.map(Math.abs));
}
