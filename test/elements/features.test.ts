// What every formulation and degree has to share with P2/P1.
import type { Case } from "porogpu";
import { describe, expect, test } from "vitest";
import { site } from "../checkpoints/case.js";
import { finalOf, material, moved, stepsOf, turned } from "../simulate/cases.js";
import { expectWithin, relativeError } from "../simulate/measures.js";
import { shakenBox } from "./waves.js";

const solver = { tolerance: 1e-10 };

describe.each([
  { elements: "P2/P1", formulation: "total-pressure" },
  { elements: "P3/P2", formulation: "displacement" },
  { elements: "P4/P3", formulation: "total-pressure" },
] as const)("%j", (choice) => {
  const problem = { ...site, ...choice, solver, time: { end: 0.3, steps: 4 } } satisfies Case;

  test("balances forces and fluid, and goes on from a checkpoint", async () => {
    const steps = await stepsOf(problem);
    const { boundaries, fluid } = steps[4].balance();
    // The plate presses with 1, and the body weighs 4.
    const reactions = [boundaries.ymax, boundaries.ymin, boundaries.xmin].flatMap(({ reaction }) => reaction);
    expectWithin(reactions, [0, -1, 0, 5, 0, 0], 1e-7);
    expect(fluid.injected).toBeGreaterThan(0.01);
    expect(Math.abs(fluid.imbalance)).toBeLessThan(1e-9);

    // The start is the origin of displacements, but not of the total pressure, which bears the weight.
    const isTotal = choice.formulation === "total-pressure";
    expect(steps[0].probes.lens.totalPressure! > 0.5).toBe(isTotal);

    const resume = steps[2].checkpoint();
    const [found, expected] = [(await finalOf(problem, { resume })).fields(), steps[4].fields()];
    for (const [key, values] of Object.entries(expected))
      expect(relativeError(found[key as "stress"], values), key).toBeLessThan(1e-7);
    const formulation = isTotal ? "displacement" : "total-pressure";
    await expect(finalOf({ ...problem, formulation }, { resume })).rejects.toThrow("differs in its formulation");
  });

  test.each([2, 3])("is pressed evenly between inclined rollers and a plate in %dD", async (d) => {
    const final = await finalOf({
      ...choice,
      mesh: moved(shakenBox(d, d === 2 ? 2 : 1), turned),
      materials: { default: material },
      boundaries: [
        { on: ["xmin", "ymin", "zmin", "zmax"].slice(0, 2 * d - 2), normalDisplacement: 0 },
        { on: "ymax", rigidPlate: { force: 12 }, pressure: 0 },
      ],
      time: "steady",
      solver,
    });
    const at = [0.7, 0.4, 0.2].slice(0, d);
    expectWithin(final.sample(turned(at)).displacement, turned([2 * 0.7, -4 * 0.4, 0].slice(0, d)), 1e-7);
    expectWithin(final.balance().boundaries.ymin.reaction, turned([0, 12, 0].slice(0, d)), 1e-6);
  });

  test("has the default's answer with networks and heat", async () => {
    const both = <T>(a: T, b: T) => ({ a, b });
    const warm = {
      networks: ["a", "b"],
      exchange: [{ between: ["a", "b"], coefficient: 3 }],
      referenceTemperature: 300,
      materials: {
        default: {
          ...material,
          alpha: both(0.3, 0.6),
          storage: both(0.5, 0.1),
          permeability: both(1, 0.2),
          thermalStress: 0.05,
          poreExpansion: both(0.002, 0.001),
          heatCapacity: 3,
          thermalConductivity: 2,
        },
      },
      boundaries: [
        { on: ["xmin", "xmax", "ymin"], normalDisplacement: 0 },
        { on: "ymax", normalLoad: "t", pressure: { a: 0 }, convection: { coefficient: 2, temperature: "300 + 9 * t" } },
      ],
      time: { end: 1, steps: 2 },
      scheme: { name: "implicit" },
    } satisfies Omit<Case, "mesh">;
    const numbersOf = async (change: Partial<Case>, cells: number) => {
      const mesh = { box: { size: [1 / cells, 1], cells: [1, cells] } };
      const final = await finalOf({ ...warm, ...change, mesh, solver });
      const { displacement, pressure, temperature } = final.sample([0, 0.5]);
      const { fluid, heat } = final.balance();
      for (const { imbalance } of [...Object.values(fluid), heat]) expect(Math.abs(imbalance)).toBeLessThan(1e-8);
      return [displacement[1], ...Object.values(pressure), temperature! - 300];
    };
    const [found, expected] = [await numbersOf(choice, choice.elements === "P2/P1" ? 32 : 6), await numbersOf({}, 128)];
    expectWithin(
      found.map((value, k) => value / expected[k]),
      [1, 1, 1, 1],
      1e-3,
    );
  });
});
