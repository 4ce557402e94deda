import { type Case, simulate, type Step } from "porogpu";
import { describe, expect, test } from "vitest";
import { useQuickAdapter } from "../simulate/adapter.js";
import { column, finalOf, material } from "../simulate/cases.js";
import { relativeError } from "../simulate/measures.js";
import { EXACT, expectNear, expectSameFields, fissured, heatedBlock, QUIET } from "./cases.js";

useQuickAdapter();

async function stepsOf(problem: Case & { networks: string[] }): Promise<Step<"networks">[]> {
  const steps: Step<"networks">[] = [];
  await simulate(problem, { ...QUIET, onStep: (step) => steps.push(step) });
  return steps;
}

test("one named network gives exactly what one fluid does", async () => {
  const { alpha, storage, permeability } = material;
  const { final } = await simulate(
    {
      ...column,
      networks: ["a"],
      materials: {
        default: { ...material, alpha: { a: alpha }, storage: { a: storage }, permeability: { a: permeability } },
      },
      boundaries: [...column.boundaries.slice(0, 2), { on: "ymax", normalLoad: 1, pressure: { a: 0 } }],
    },
    QUIET,
  );
  expect(final.fields().pressure).toEqual({ a: (await finalOf(column)).fields().pressure });
});

test.each([
  { mass: "consistent", elements: "P2/P1" },
  { mass: "lumped", elements: "P1/P1" },
] as const)("a fluid cut into two proportional networks stays one, with heat and %j", async (settings) => {
  const cut = (value: number) => ({ a: 0.3 * value, b: 0.7 * value });
  const both = <T>(value: T) => ({ a: value, b: value });
  const whole = { ...heatedBlock, ...settings, scheme: { name: "implicit" }, ...EXACT } satisfies Case;
  const [rock, [base, side, far, top]] = [whole.materials.default, whole.boundaries];
  const parts = (["alpha", "storage", "permeability", "poreExpansion"] as const).map((key) => [key, cut(rock[key])]);
  const robin = { a: { conductance: 0.3e-15, pressure: 1e6 }, b: { conductance: 0.7e-15, pressure: 1e6 } };
  const { final } = await simulate(
    {
      ...whole,
      networks: ["a", "b"],
      exchange: [{ between: ["a", "b"], coefficient: 1e-15 }],
      materials: { default: { ...rock, ...Object.fromEntries(parts) } },
      boundaries: [base, side, { ...far, robin }, { ...top, pressure: both(0) }],
      source: cut(whole.source),
      initial: { ...whole.initial, pressure: both(1e5) },
    },
    QUIET,
  );
  const one = await finalOf(whole);
  const [found, expected] = [final.fields(), one.fields()];
  for (const pressure of Object.values(found.pressure))
    expect(relativeError(pressure, expected.pressure)).toBeLessThan(1e-8);
  expect(
    relativeError(
      found.flux.b,
      expected.flux.map((q) => 0.7 * q),
    ),
  ).toBeLessThan(1e-8);
  for (const key of ["displacement", "stress", "heatFlux"] as const)
    expect(relativeError(found[key]!, expected[key]!), key).toBeLessThan(1e-8);
  expectNear(final.balance().boundaries.zmax.drained.a, 0.3 * one.balance().boundaries.zmax.drained);
});

// The data are those of Kraus, Lederer, Lymbery, Osthues and Schöberl, in mm, Pa and s. In so small a clamped cube,
// the pressures are uniform, and the figures solve the ordinary differential equations for the two sealed networks.
test("four networks of brain tissue settle as their exchange dictates", async () => {
  const mmHg = 133.322;
  const networks = ["tissue", "arteries", "veins", "capillaries"];
  const each = (...values: number[]) => Object.fromEntries(networks.map((name, k) => [name, values[k]]));
  const pairs = [
    [0, 2],
    [0, 3],
    [1, 3],
    [2, 3],
  ];
  const steps = await stepsOf({
    mesh: { box: { size: [1, 1, 1], cells: [2, 2, 2] } },
    networks,
    exchange: pairs.map((pair) => ({ between: pair.map((k) => networks[k]), coefficient: 1e-6 })),
    materials: {
      default: {
        young: 1500,
        poisson: 0.4999,
        alpha: each(0.49, 0.25, 0.01, 0.25),
        storage: each(3.9e-4, 2.9e-4, 1.5e-5, 2.9e-4),
        permeability: each(1.57e-5, 3.75e-2, 3.75e-2, 3.75e-2),
        viscosity: 1,
      },
    },
    boundaries: [
      {
        on: ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"],
        displacement: [0, 0, 0],
        pressure: { arteries: 70 * mmHg, veins: 6 * mmHg },
      },
    ],
    initial: { pressure: each(...[5, 70, 6, 38].map((p) => p * mmHg)) },
    time: { end: 1500, steps: 300 },
    probes: { centre: [0.5, 0.5, 0.5] },
  });
  for (const [time, tissue, capillaries] of [
    [100, 11.0, 31.74],
    [500, 17.37, 30.89],
    [1500, 18.77, 31.58],
  ]) {
    const { pressure } = steps[time / 5].probes.centre;
    expect(Math.abs(pressure.tissue / mmHg - tissue)).toBeLessThan(0.05);
    expect(Math.abs(pressure.capillaries / mmHg - capillaries)).toBeLessThan(0.05);
  }
});

describe("a matrix that drains through fissures", async () => {
  const steps = await stepsOf({ ...fissured, ...EXACT });

  test("is the same on the GPU", async () => {
    expectSameFields((await simulate(fissured, { ...QUIET, backend: "gpu" })).final, steps[4], 1e-4);
  });

  test("balances each network", () => {
    const { fluid, boundaries } = steps[4].balance();
    expectNear(fluid.matrix.injected, 0.5 * 0.4);
    expectNear(fluid.fissures.injected, 0.2 * 0.4);
    expectNear(boundaries.ymin.drained.matrix, -0.1 * 0.4);
    expect(boundaries.ymax.drained.matrix).toBe(0);
    expect(fluid.fissures.exchanged).toBeGreaterThan(0.05);
    expectNear(fluid.matrix.exchanged, -fluid.fissures.exchanged!);
    for (const { imbalance } of Object.values(fluid)) expect(Math.abs(imbalance)).toBeLessThan(1e-9);
  });

  test("resumes to the same answer, unless the exchange differs", async () => {
    const options = { ...QUIET, resume: steps[2].checkpoint() };
    const { final } = await simulate({ ...fissured, ...EXACT }, options);
    expectSameFields(final, steps[4], 1e-9);
    expectNear(final.balance().fluid.matrix.exchanged, steps[4].balance().fluid.matrix.exchanged!);
    const exchange = [{ ...fissured.exchange[0], coefficient: 1 }];
    await expect(simulate({ ...fissured, exchange }, options)).rejects.toThrow("differs in its exchange");
  });

  test.each([{ initial: "steady" }, { initial: { pressure: { matrix: "steady", fissures: "x" } } }] as const)(
    "passes all that it gets to them in the start %j, even without permeability",
    async (start) => {
      const materials = { default: { ...fissured.materials.default, permeability: { fissures: 1, matrix: 0 } } };
      const [first] = await stepsOf({ ...fissured, materials, ...start });
      expectNear(first.balance().fluid.matrix.exchange, -(0.5 + 0.1), 1e-6);
    },
  );
});
