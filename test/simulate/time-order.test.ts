import { type Case, type SchemeSettings, simulate } from "porogpu";
import { expect, test } from "vitest";
import { useQuickAdapter } from "./adapter.js";
import { expectOrder, relativeError } from "./measures.js";

useQuickAdapter();

const POINTS = [
  [0.5, 0.5],
  [1, 0.25],
  [0.8, 1],
];

/** u = (x², xy) sin t and p = (1 + x + 2y) cos t, which the elements hold exactly: all error is the scheme's. */
const problem = {
  mesh: { box: { size: [1, 1], cells: [2, 2] } },
  materials: { default: { lambda: 2, mu: 1, alpha: 1, storage: 1, permeability: 0.1, viscosity: 1 } },
  boundaries: [
    { on: ["xmin", "ymin"], displacement: ["x^2 * sin(t)", "x * y * sin(t)"], pressure: "(1 + x + 2*y) * cos(t)" },
    { on: "xmax", traction: ["10 * sin(t) - (2 + 2*y) * cos(t)", "y * sin(t)"], inflow: "0.1 * cos(t)" },
    { on: "ymax", traction: ["sin(t)", "8 * x * sin(t) - (3 + x) * cos(t)"], inflow: "0.2 * cos(t)" },
  ],
  bodyForce: ["cos(t) - 11 * sin(t)", "2 * cos(t)"],
  source: "3 * x * cos(t) - (1 + x + 2*y) * sin(t)",
  initial: { pressure: "1 + x + 2*y" },
} satisfies Omit<Case, "time">;

/** Relative errors at the final time, at the default tolerance. */
async function errorsOf(backend: "cpu" | "gpu", scheme: SchemeSettings, end: number, stepCounts: number[]) {
  const errors = { displacement: [] as number[], pressure: [] as number[] };
  const exact = {
    displacement: POINTS.flatMap(([x, y]) => [x * x * Math.sin(end), x * y * Math.sin(end)]),
    pressure: POINTS.map(([x, y]) => (1 + x + 2 * y) * Math.cos(end)),
  };
  for (const steps of stepCounts) {
    const { final } = await simulate({ ...problem, scheme, time: { end, steps } }, { backend });
    for (const field of ["displacement", "pressure"] as const) {
      const values = POINTS.flatMap((point) => final.sample(point)[field]);
      errors[field].push(relativeError(values, exact[field]));
    }
  }
  return errors;
}

test("order 2 holds on the gpu down to an error of 1e-8, below what f32 can tell", async () => {
  const { displacement, pressure } = await errorsOf("gpu", { name: "iterative" }, 1 / 32, [32, 64, 128, 256]);
  expectOrder(displacement, 2);
  expectOrder(pressure, 2);
  expect(pressure.at(-1)).toBeLessThan(1e-8);
});

test("order 2 holds in mixed precision over thousands of steps", async () => {
  const { displacement, pressure } = await errorsOf("cpu", { name: "iterative" }, 1, [1024, 2048, 4096, 8192, 16384]);
  expectOrder(displacement, 2);
  expectOrder(pressure, 2);
  expect(Math.max(displacement.at(-1)!, pressure.at(-1)!)).toBeLessThan(1e-8);
});

test("order 1 holds on the gpu", async () => {
  const { displacement, pressure } = await errorsOf("gpu", { name: "iterative", order: 1 }, 1 / 4, [16, 32]);
  expectOrder(displacement, 1);
  expectOrder(pressure, 1);
});

const SCHEMES: SchemeSettings[] = [
  { name: "auto" },
  { name: "iterative" },
  { name: "iterative", relaxation: "chebyshev" },
  { name: "implicit" },
];

test.each(SCHEMES.flatMap((scheme) => ([1, 2] as const).map((order) => ({ ...scheme, order }))))(
  "%j has its order on the cpu",
  async (scheme) => {
    const { displacement, pressure } = await errorsOf("cpu", scheme, 1 / 4, [64, 128, 256]);
    expectOrder(displacement, scheme.order);
    expectOrder(pressure, scheme.order);
  },
);
