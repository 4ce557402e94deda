import type { Case } from "porogpu";
import { describe, expect, test } from "vitest";
import { column, finalOf, material, stepsOf } from "./cases.js";
import { relativeError } from "./measures.js";

const TIGHT = { tolerance: 1e-10 };

/** A block that fluid enters and leaves in every way there is. */
const busy = {
  mesh: { box: { size: [2, 1, 1], cells: [6, 3, 3] } },
  materials: { default: { ...material, density: 2, fluidDensity: 1 } },
  gravity: [0, 0, -1],
  boundaries: [
    { on: "zmin", displacement: [0, 0, 0], inflow: "0.3 * x" },
    { on: ["xmin", "ymin"], normalDisplacement: 0 },
    { on: ["zmax", "xmax"], pressure: "0.1 * t" },
    { on: "zmax", traction: ["0.2", 0, "-1 - t"] },
    { on: "ymax", robin: { conductance: 2, pressure: "sin(t)" } },
  ],
  source: "0.5 * z",
  pointSources: [{ at: [0.7, 0.4, 0.5], rate: "2 * t" }],
  initial: "undrained",
  time: [
    { end: 0.1, steps: 5 },
    { end: 1, steps: 18 },
  ],
} satisfies Case;

describe("the fluid balance closes at every step", () => {
  test.each([
    {},
    { mass: "lumped" },
    { elements: "P1/P1", initial: { pressure: 1 } },
    { scheme: { name: "iterative" } },
    { scheme: { name: "fixed-stress", order: 1 } },
    { scheme: { name: "implicit", startSteps: 3 }, initial: "equilibrium" },
  ])("with %j", async (change) => {
    for (const step of (await stepsOf({ ...busy, ...change })).slice(1)) {
      const { injected, drained, stored, imbalance } = step.balance().fluid;
      expect(imbalance).toBe(injected - drained - stored);
      expect(Math.abs(imbalance)).toBeLessThan(2e-5 * Math.max(injected, Math.abs(drained)));
    }
  });
});

test("volumes are the integrals of the rates", async () => {
  const steps = await stepsOf({ ...busy, scheme: { order: 1 }, solver: TIGHT });
  const balances = steps.map((step) => step.balance());
  const integral = (rate) =>
    balances.slice(1).reduce((sum, now, k) => sum + rate(now) * (steps[k + 1].time - steps[k].time), 0);
  const last = balances.at(-1)!;
  for (const [name, { drained }] of Object.entries(last.boundaries)) {
    expect(
      integral(({ boundaries }) => boundaries[name].outflow),
      name,
    ).toBeCloseTo(drained, 9);
  }
  expect(last.boundaries.zmin.drained).toBeCloseTo(-0.6, 12);
  expect(last.boundaries.xmin.drained).toBe(0);
  expect(last.fluid.injection).toBeCloseTo(0.5 + 2, 12);
  expect(integral(({ fluid }) => fluid.injection)).toBeCloseTo(last.fluid.injected, 12);
});

test("reactions balance the loads and the weight", async () => {
  const { boundaries } = (await finalOf({ ...busy, scheme: { name: "implicit" }, solver: TIGHT })).balance();
  const total = [0, 1, 2].map((c) => Object.values(boundaries).reduce((sum, { reaction }) => sum + reaction[c], 0));
  expect(relativeError(total, [-0.2 * 2, 0, 2 * 2 + 2 * 2])).toBeLessThan(1e-9);
});

test("Terzaghi's column drains what it settles, and its walls carry the lateral stress", async () => {
  const materials = { default: { ...material, storage: 0 } };
  const final = await finalOf({ ...column, materials, time: { end: 50, steps: 20 }, solver: TIGHT });
  const { ymax, ymin, xmin, xmax } = final.balance().boundaries;
  expect(ymax.drained).toBeCloseTo(0.5 / 4, 8);
  // The corners hold the base and a wall at once.
  const reactions = [ymin, xmin, xmax].flatMap(({ reaction }) => reaction);
  expect(relativeError(reactions, [0, 0.5, 0.5, 0, -0.5, 0])).toBeLessThan(1e-8);
});

test("a column that is loaded at once never takes water in", async () => {
  const steps = await stepsOf({ ...column, mass: "lumped", time: { end: 1e-3, steps: 5 } });
  expect(Math.min(...steps.slice(1).map((step) => step.balance().boundaries.ymax.outflow))).toBeGreaterThan(0);
});

test.each([2, 3])("a uniform flux is split exactly among drained faces that meet, in %dD", async (d) => {
  const faces = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"].slice(0, 2 * d);
  const { boundaries } = (
    await finalOf({
      mesh: { box: { size: [1, 1, 1].slice(0, d), cells: [2, 3, 2].slice(0, d) } },
      materials: { default: material },
      boundaries: [{ on: faces, normalDisplacement: 0, pressure: "x + 2 * y + 3 * z" }],
      time: "steady",
    })
  ).balance();
  const outflows = faces.map((face) => boundaries[face].outflow);
  expect(relativeError(outflows, [1, -1, 2, -2, 3, -3].slice(0, 2 * d))).toBeLessThan(1e-7);
});

describe("a point source", () => {
  const well = (at: number[]) =>
    ({
      mesh: { box: { size: [2, 2], cells: [40, 40] } },
      materials: { default: material },
      boundaries: [
        {
          on: ["xmin", "xmax", "ymin", "ymax"],
          displacement: [0, 0],
          pressure: `-log((x - ${at[0]})^2 + (y - ${at[1]})^2) / 2`,
        },
      ],
      pointSources: [{ at, rate: "2 * pi" }],
      time: "steady",
    }) satisfies Case;

  test.each([[[1, 1]], [[0.83, 1.112]]])("at %j has the logarithm's pressure", async (at) => {
    const final = await finalOf(well(at));
    expect(final.sample([0.3, 1.5]).pressure).toBeCloseTo(-Math.log(Math.hypot(0.3 - at[0], 1.5 - at[1])), 2);
    expect(final.balance().fluid.outflow).toBeCloseTo(2 * Math.PI, 6);
  });

  test("outside the mesh is refused", async () => {
    await expect(finalOf(well([3, 1]))).rejects.toThrow(/^pointSources\[0\].at: the point \(3, 1\) lies outside/);
  });
});
