import { type Case, simulate } from "porogpu";
import { describe, expect, test } from "vitest";
import { useQuickAdapter } from "./adapter.js";
import { centroid, finalOf, stepsOf } from "./cases.js";
import { relativeError } from "./measures.js";

useQuickAdapter();

const G = 9.81;
const soil = { poisson: 0.3, alpha: 1, biotModulus: 5e9, viscosity: 1e-3, fluidDensity: 1000 };
const sand = { ...soil, young: 5e7, permeability: 1e-11, solidDensity: 2650, porosity: 0.4 };
const clay = { ...soil, young: 4e6, permeability: 1e-16, density: 1700 };
const SAND_DENSITY = 0.6 * 2650 + 0.4 * 1000;

/** Five metres of clay on five of sand, saturated up to the surface. */
const ground = {
  mesh: { box: { size: [2, 2, 10], cells: [2, 2, 10] } },
  select: { regions: { clay: "z > 5" } },
  materials: { default: sand, clay },
  gravity: [0, 0, -G],
  boundaries: [
    { on: "zmin", displacement: [0, 0, 0] },
    { on: ["xmin", "xmax", "ymin", "ymax"], normalDisplacement: 0 },
    { on: "zmax", pressure: 0 },
  ],
  time: { end: 1e7, steps: 10 },
  probes: { top: [1, 1, 10], clay: [0.5, 1, 7.5], base: [1, 1, 0] },
} satisfies Case;

const hydrostatic = (z: number) => 1000 * G * (10 - z);
const overburden = (z: number) => G * (1700 * Math.min(10 - z, 5) + SAND_DENSITY * Math.max(5 - z, 0));
const OVERBURDEN = `${G} * (1700 * min(10 - z, 5) + ${SAND_DENSITY} * max(5 - z, 0))`;
const HYDROSTATIC = `1000 * ${G} * (10 - z)`;
const confined = ({ young }: { young: number }) => (young * 0.7) / (1.3 * 0.4);
/** What the buoyant weight compresses the two layers by. */
const SETTLEMENT = G * ((700 * 12.5) / confined(clay) + (700 * 25 + (SAND_DENSITY - 1000) * 12.5) / confined(sand));

const largest = (values: ArrayLike<number>) => Math.max(...Array.from(values, Math.abs));

describe("a column at rest stays at rest", () => {
  const effective = `-(${OVERBURDEN} - ${HYDROSTATIC})`;
  const starts: Record<string, Case["initial"]> = {
    equilibrium: "equilibrium",
    "a given pressure": { pressure: HYDROSTATIC, equilibrium: true },
    "an effective stress": {
      pressure: "steady",
      effectiveStress: { zz: effective, xx: `0.6 * ${effective}`, yy: `0.6 * ${effective}` },
    },
    "a total stress": { pressure: HYDROSTATIC, totalStress: { zz: `-${OVERBURDEN}` } },
  };
  const runs = [
    ...Object.keys(starts).map((start) => ({ start, name: "auto", backend: "cpu" })),
    { start: "equilibrium", name: "fixed-stress", backend: "cpu" },
    { start: "equilibrium", name: "auto", backend: "gpu" },
  ];

  test.each(runs)("from $start, under $name on the $backend", async ({ start, name, backend }) => {
    const steps = await stepsOf({ ...ground, initial: starts[start], scheme: { name } }, { backend });
    for (const step of steps) {
      const { displacement, pressure, flux, stress } = step.fields();
      const heights = Array.from(pressure, (_, point) => step.mesh.points[3 * point + 2]);
      expect(largest(displacement)).toBeLessThan(1e-6 * SETTLEMENT);
      expect(relativeError(pressure, heights.map(hydrostatic))).toBeLessThan(1e-6);
      expect(largest(flux)).toBeLessThan(1e-6 * (sand.permeability / 1e-3) * 1000 * G);
      const vertical = stress.filter((_, k) => k % 6 === 2);
      const expected = vertical.map((_, cell) => -overburden(centroid(step.mesh, cell)[2]));
      expect(relativeError(vertical, expected)).toBeLessThan(1e-6);
    }
    expect(steps.at(-1)!.balance().boundaries.zmin.reaction[2] / (4 * overburden(0))).toBeCloseTo(1, 6);
  });

  test("and keeps the horizontal stress that it was given", async () => {
    const final = await finalOf({ ...ground, initial: starts["an effective stress"] });
    const z = centroid(final.mesh, 0)[2];
    const expected = -0.6 * (overburden(z) - hydrostatic(z)) - hydrostatic(z);
    expect(final.fields().stress[0] / expected).toBeCloseTo(1, 6);
  });

  test("and says that nothing will move", async () => {
    const { notices } = await simulate({ ...ground, initial: "equilibrium" }, { backend: "cpu", onNotice() {} });
    expect(notices).toContainEqual(expect.stringMatching(/nothing will move.*\(t > 0\)/));
  });
});

test("a steady run gives the settlement under the buoyant weight, without any step", async () => {
  const result = await simulate({ ...ground, time: "steady" }, { backend: "cpu" });
  expect(result).toMatchObject({ time: 0, stages: [], scheme: { name: "steady" }, final: { index: 0 }, notices: [] });
  expect(result.probes.top.displacement[2] / -SETTLEMENT).toBeCloseTo(1, 6);
  expect(result.probes.base.pressure / hydrostatic(0)).toBeCloseTo(1, 6);
});

test("a steady run says that it takes a load at t = 0", async () => {
  const boundaries = [...ground.boundaries, { on: "zmax", normalLoad: "1e4 * (t > 0)" }];
  const { notices } = await simulate({ ...ground, boundaries, time: "steady" }, { backend: "cpu", onNotice() {} });
  expect(notices).toEqual([expect.stringContaining("takes its data at t = 0")]);
});

test("a steady run counts from the initial stress", async () => {
  const boundaries = [...ground.boundaries, { on: "zmax", normalLoad: 1e4 }];
  const initial = { pressure: HYDROSTATIC, totalStress: { zz: `-${OVERBURDEN}` } };
  const { probes } = await finalOf({ ...ground, boundaries, initial, time: "steady" });
  expect(probes.top.displacement[2] / (-5e4 * (1 / confined(clay) + 1 / confined(sand)))).toBeCloseTo(1, 6);
});

test.each([1e4, 10])("a load of %d Pa on the resting ground acts as it would without gravity", async (load) => {
  const boundaries = [...ground.boundaries, { on: "zmax", normalLoad: `${load} * (t > 0)` }];
  const heavy = await finalOf({ ...ground, boundaries, initial: "equilibrium" });
  const light = await finalOf({ ...ground, boundaries, gravity: undefined, solver: { tolerance: 1e-10 } });
  expect(heavy.probes.top.displacement[2] / light.probes.top.displacement[2]).toBeCloseTo(1, 4);
  expect(Math.abs(heavy.probes.clay.pressure - hydrostatic(7.5) - light.probes.clay.pressure)).toBeLessThan(
    1e-4 * load,
  );
});

test("gravity alone drives Darcy's flux through an open column", async () => {
  const boundaries = [...ground.boundaries, { on: "zmin", pressure: 0 }];
  const final = await finalOf({ ...ground, materials: { default: sand }, boundaries, time: "steady" });
  const speed = (sand.permeability / 1e-3) * 1000 * G;
  expect(relativeError(final.fields().flux.subarray(0, 3), [0, 0, -speed])).toBeLessThan(1e-7);
  const { zmin, zmax } = final.balance().boundaries;
  expect(relativeError([zmin.outflow, zmax.outflow], [4 * speed, -4 * speed])).toBeLessThan(1e-7);
});

test.each([
  [{ gravity: [0, -G] }, /^gravity: needs 3 entries/],
  [{ materials: { default: { ...clay, density: undefined } } }, /^materials.default: gravity needs the weight/],
  [{ materials: { default: { ...clay, fluidDensity: undefined } } }, /^materials.default.fluidDensity: missing/],
  [{ time: "steady", boundaries: ground.boundaries.slice(0, 2) }, /^time: a steady state needs a pressure/],
])("refuses %j", async (change, message) => {
  await expect(finalOf({ ...ground, ...change })).rejects.toThrow(message);
});
