import { type Case, simulate } from "porogpu";
import { describe, expect, test } from "vitest";
import { useQuickAdapter } from "../simulate/adapter.js";
import { column, finalOf, material, pointOf } from "../simulate/cases.js";
import { expectOrder, expectWithin, relativeError } from "../simulate/measures.js";
import { verticesOf } from "../support/distorted-mesh.js";
import { dot, errorOf, power, shakenBox, unitBox, waves } from "./waves.js";

useQuickAdapter();

const TIGHT = { tolerance: 1e-10 };
const pair = (degree: number) => `P${degree}/P${degree - 1}` as Case["elements"];

describe.each([3, 4])("degree %d", (degree) => {
  const elements = pair(degree);

  test.each(["displacement", "total-pressure"] as const)("has its orders in space: %s", async (formulation) => {
    const { problem, exact } = waves(2, 0.3);
    const errors = { displacement: [] as number[], pressure: [] as number[] };
    for (const cells of [4, 8]) {
      const final = await finalOf({ ...problem, mesh: unitBox(2, cells), elements, formulation, solver: TIGHT });
      for (const field of ["displacement", "pressure"] as const) errors[field].push(errorOf(final, exact, field));
    }
    expectOrder(errors.displacement, degree + 1, 0.15);
    expectOrder(errors.pressure, degree, 0.15);
  });

  test.each([
    { formulation: "displacement", backend: "cpu" },
    { formulation: "total-pressure", backend: "cpu" },
    { formulation: degree === 3 ? "total-pressure" : "displacement", backend: "gpu" },
  ] as const)("holds polynomials exactly on a distorted mesh in 3D: %j", async ({ formulation, backend }) => {
    const { problem, exact, stress, flux } = waves(3, 0.3, power(degree), power(degree - 1));
    const mesh = shakenBox(3, backend === "cpu" ? 2 : 1);
    const [solver, within] = backend === "cpu" ? [TIGHT, 1e-8] : [{}, 1e-4];
    const final = await finalOf({ ...problem, mesh, elements, formulation, solver }, { backend });
    expect(errorOf(final, exact, "displacement", 50)).toBeLessThan(within);
    expect(errorOf(final, exact, "pressure", 50)).toBeLessThan(within);

    // This rule is exact for cubics on a tetrahedron.
    const meanOf = (f: (x: number[]) => number, corners: number[][]) => {
      const total = corners[0].map((_, axis) => corners.reduce((sum, corner) => sum + corner[axis], 0));
      const atFaces = corners.map((corner) => f(total.map((sum, axis) => (sum - corner[axis]) / 3)));
      return corners.reduce((sum, corner, k) => sum + (f(corner) + 9 * atFaces[k]) / 40, 0);
    };
    const means = (...fields: ((x: number[]) => number)[]) =>
      verticesOf(mesh).flatMap((cell) =>
        fields.map((f) =>
          meanOf(
            f,
            cell.map((point) => pointOf(mesh, point)),
          ),
        ),
      );
    const fields = final.fields();
    const entries = ["00", "11", "22", "01", "12", "02"].map(
      ([i, j]) =>
        (x: number[]) =>
          stress(x, +i, +j),
    );
    expect(relativeError(fields.stress, means(...entries))).toBeLessThan(10 * within);
    const fluxes = means(...[0, 1, 2].map((c) => (x: number[]) => flux(x, c)));
    expect(relativeError(fields.flux, fluxes)).toBeLessThan(10 * within);
    const atPoints = Array.from(fields.pressure, (_, point) => exact.displacement(pointOf(mesh, point))).flat();
    expect(relativeError(fields.displacement, atPoints)).toBeLessThan(within);
  });

  test("a well and a point of measurement may swap places", async () => {
    const between = async (at: number[], there: number[]) => {
      const problem = { ...column, elements, pointSources: [{ at, rate: 1 }], solver: TIGHT };
      const final = await finalOf({ ...problem, initial: undefined, time: "steady" });
      expect(final.balance().boundaries.ymax.outflow).toBeCloseTo(1, 8);
      return final.sample(there).pressure;
    };
    const [a, b] = [
      [0.11, 0.32],
      [0.37, 0.43],
    ];
    expect(await between(a, b)).toBeCloseTo(await between(b, a), 8);
  });

  test("a column rests under its own weight", async () => {
    const final = await finalOf({
      ...column,
      elements,
      materials: { default: { ...material, density: 3, fluidDensity: 1 } },
      gravity: [0, -2],
      initial: undefined,
      time: "steady",
      solver: TIGHT,
    });
    const { pressure, displacement } = final.sample([0.2, 0.3]);
    expectWithin([pressure, ...displacement], [1.4, 0, -(0.3 + 4 * (0.3 - 0.3 ** 2 / 2)) / 4], 1e-8);
    expect(Math.max(...final.fields().flux.map(Math.abs))).toBeLessThan(1e-8);
  });

  test("a node set holds all that lies between its points", async () => {
    const mesh = unitBox(2, 4);
    const inner = new Uint32Array(25).map((_, point) => point).filter((point) => pointOf(mesh, point)[1] <= 0.5);
    const final = await finalOf({
      ...column,
      mesh: { ...mesh, nodeSets: { inner } },
      elements,
      boundaries: [
        { on: "inner", displacement: [0, 0] },
        { on: "ymax", normalLoad: 1, pressure: 0 },
      ],
    });
    expect(final.sample([0.43, 0.4]).displacement.map(Math.abs)).toEqual([0, 0]);
    const { displacement } = final.sample([0.43, 0.9]);
    expect(dot(displacement, displacement)).toBeGreaterThan(1e-3);
  });
});

test.each([
  [{ elements: "P3/P2", mass: "lumped" }, 'mass: "lumped" needs linear pressures, which P3/P2 has not'],
  [
    { elements: "P4/P3", materials: { default: { ...material, permeabilityLaw: "exp(dilation)" } } },
    "materials.default.permeabilityLaw: needs linear pressures",
  ],
  [{ elements: "P4/P3", mesh: { box: { size: [1, 1], cells: [700, 700] } } }, /^elements: 20,1\S+ unknowns are more/],
] as const)("%j is refused", async (change, message) => {
  await expect(simulate({ ...column, ...change } as Case)).rejects.toThrow(message);
});

test("too many networks for the degree are refused", async () => {
  const networks = [..."abcde"];
  const each = Object.fromEntries(networks.map((name) => [name, 0.1]));
  const materials = { default: { ...material, alpha: each, storage: each, permeability: each } };
  await expect(
    simulate({ mesh: unitBox(3, 1), elements: "P4/P3", networks, materials, time: "steady" }),
  ).rejects.toThrow("elements: in 3D, P4/P3 takes at most 4 pressures and temperatures, not 5");
});
