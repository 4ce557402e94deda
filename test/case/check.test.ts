import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkCase, checkSettings } from "../../src/case/check.js";
import { resolveMaterial } from "../../src/case/material.js";
import { nearest } from "../../src/case/nearest.js";
import { InputError } from "../../src/errors.js";
import { column, refusal, soil } from "./example.js";

const triangle = {
  dimension: 2,
  points: Float64Array.of(0, 0, 1, 0, 0, 1),
  cells: Uint32Array.of(0, 1, 2),
  regions: {},
  boundaries: { base: Uint32Array.of(0, 1) },
};
const clay = (change: object) => ({ materials: { clay: { ...soil, ...change } } });
const lame = (lambda: number, mu: number) => clay({ young: undefined, poisson: undefined, lambda, mu });
const boundary = (entry: object) => ({ boundaries: [column.boundaries[0], { on: "ymax", ...entry }] });

describe("checkCase", () => {
  test.each([
    {},
    { mesh: triangle },
    { mesh: { file: "a.msh", scale: 1e-3 }, elements: "P1/P1" },
    { source: (x: number) => x, bodyForce: [0, "-9.81 * t"], initial: { pressure: "1 - y" } },
    { source: { well: "t", default: 0 }, initial: "steady" },
    { scheme: { name: "implicit", iterations: 3, omega: "measured" }, solver: { tolerance: 1e-15 } },
    clay({ alpha: 1.5, permeability: 0, biotModulus: undefined, storage: 0 }),
    lame(-1, 2),
    boundary({ inflow: 1, robin: { conductance: 0, pressure: "t" } }),
  ])("accepts and keeps case %#", (change) => {
    expect(checkCase({ ...column, ...change })).toEqual({ ...column, ...change });
  });

  test("turns group numbers into names, in a copy", () => {
    const input = { ...column, boundaries: [{ on: 3 }, { on: [1, "top"] }] };
    expect(checkCase(input).boundaries).toEqual([{ on: "3" }, { on: ["1", "top"] }]);
    expect(input.boundaries[0].on).toBe(3);
  });

  test.each([
    [boundary({ presure: 0 }), 'boundaries[1].presure: unknown key; did you mean "pressure"?'],
    [{ time: { end: 1, step: 2 } }, 'time.step: unknown key; did you mean "steps"?'],
    [{ time: { end: 1, dt: 2 } }, "time.dt: unknown key; expected end or steps"],
    [{ Probes: {} }, 'Probes: unknown key; did you mean "probes"?'],
    [{ initial: { pressur: 0 } }, 'initial.pressur: unknown key; did you mean "pressure"?'],
    [{ mesh: { fiel: "a.msh" } }, 'mesh.fiel: unknown key; did you mean "file"?'],
    [{ mesh: { ...column.mesh, scale: 2 } }, "mesh.scale: unknown key"],
    [{ mesh: {} }, "mesh: give either file or box"],
    [{ mesh: undefined }, "mesh: missing"],
    [{ mesh: "a.msh" }, 'mesh: must be {"file": …} or {"box": …}, not "a.msh"'],
    [{ mesh: { box: { size: [1], cells: [1] } } }, "mesh.box.size: must have 2 or 3 entries"],
    [{ mesh: { box: { size: [1, 1], cells: [1, 1, 1] } } }, "mesh.box.cells: must have 2 entries"],
    [{ mesh: { box: { size: [1, 1], cells: [1, 0] } } }, "mesh.box.cells[1]: must be a whole number, 1 or more, not 0"],
    [{ mesh: { ...triangle, cells: [0, 1, 2] } }, "mesh.cells: must be a Uint32Array, not a list of 3"],
    [{ time: undefined }, "time: missing"],
    [{ time: { end: 1 } }, "time.steps: missing; give a whole number"],
    [{ time: { end: 1, steps: 2.5 } }, "time.steps: must be a whole number"],
    [{ time: { end: "1", steps: 2 } }, 'time.end: must be a number above 0, not "1"'],
    [{ initial: "drained" }, 'initial: must be "steady", "undrained" or'],
    [{ scheme: { order: 3 } }, "scheme.order: must be 1 or 2, not 3"],
    [{ scheme: { omega: -1 } }, "scheme.omega: must be"],
    [{ solver: { tolerance: 1e-16 } }, "solver.tolerance: must be a number from 1e-15 to 0.1"],
    [{ solver: { tolerance: 0.2 } }, "solver.tolerance: must be"],
    [{ probes: { a: [0, NaN] } }, "probes.a[1]: must be a finite number, not NaN"],
    [{ source: { well: "2 * q" } }, 'source.well: in "2 * q" at column 5: unknown name "q"'],
    [{ source: [1] }, "source: must be a number or a formula, not a list of 1"],
    [{ bodyForce: [0, Infinity] }, "bodyForce[1]: the value is Infinity"],
    [boundary({ displacement: [null, "1 +"] }), 'boundaries[1].displacement[1]: in "1 +" at column 4'],
    [boundary({ traction: [null, 0] }), "boundaries[1].traction[0]: must be a number or a formula, not null"],
    [boundary({ on: [] }), "boundaries[1].on: must be a boundary's name or number, not an empty list"],
    [boundary({ pressure: 0, inflow: 0 }), "boundaries[1]: pressure and inflow contradict"],
    [boundary({ pressure: 0, robin: { conductance: 1, pressure: 0 } }), "boundaries[1]: pressure and robin contradict"],
    [boundary({ robin: { conductance: -1, pressure: 0 } }), "boundaries[1].robin.conductance: must be"],
    [{ materials: {} }, "materials: give at least one"],
    [{ materials: soil }, "materials.young: must be an object"],
    [clay({ poisson: undefined }), "materials.clay.poisson: missing; young needs it"],
    [clay({ young: undefined, poisson: undefined }), "materials.clay: give either lambda and mu, or young and poisson"],
    [clay({ mu: 1 }), "materials.clay: give either lambda and mu, or young and poisson; it has mu, young, poisson"],
    [clay({ storage: 0 }), "materials.clay: give either biotModulus or storage, not both"],
    [clay({ biotModulus: undefined }), "materials.clay: give either biotModulus or"],
    [clay({ viscosity: 1e-320 }), "materials.clay: its mobility works out to Infinity"],
    [lame(-2, 3), "materials.clay.lambda: the bulk modulus"],
    [lame(1, 0), "materials.clay.mu: must be a number above 0, not 0"],
  ])("refuses case %#", async (change, start) => {
    const message = await refusal(() => checkCase({ ...column, ...change }));
    expect(message.slice(0, start.length)).toBe(start);
  });

  test.each([
    ["young", 0],
    ["young", Infinity],
    ["poisson", 0.5],
    ["poisson", -1],
    ["alpha", -0.1],
    ["alpha", undefined],
    ["storage", -1],
    ["biotModulus", 0],
    ["permeability", -1],
    ["viscosity", 0],
  ])("refuses a material whose %s is %s", async (key, value) => {
    expect(await refusal(() => checkCase({ ...column, ...clay({ [key]: value }) }))).toContain(
      `materials.clay.${key}: m`,
    );
  });

  test("answers any value under any key with a case or an InputError in its own words", () => {
    const key = fc.constantFrom(...Object.keys(column), "source", "bodyForce", "scheme", "solver", "elements");
    fc.assert(
      fc.property(key, fc.anything(), (name, value) => {
        try {
          return Boolean(checkCase({ ...column, [name]: value }));
        } catch (error) {
          return error instanceof InputError && !error.message.includes("Invalid input");
        }
      }),
      { numRuns: 2000 },
    );
  });
});

test("checkSettings checks the keys that need no mesh", async () => {
  const settings = { time: column.time, scheme: { order: 1 } };
  expect(checkSettings(settings)).toEqual(settings);
  expect(await refusal(() => checkSettings({ ...settings, solver: { tol: 1 } }))).toContain("solver.tol: unknown key");
});

test("resolveMaterial converts either set of parameters", () => {
  const flow = { alpha: 0.9, permeability: 6, viscosity: 3 };
  const expected = { lambda: 6, mu: 2, alpha: 0.9, storage: 0.25, mobility: 2 };
  expect(resolveMaterial({ young: 5.5, poisson: 0.375, biotModulus: 4, ...flow })).toEqual(expected);
  expect(resolveMaterial({ lambda: 6, mu: 2, storage: 0.25, ...flow })).toEqual(expected);
});

test.each([
  ["skul", "skull"],
  ["SKULL", "skull"],
  ["tpo", "top"],
  ["vent", "ventricles"],
  ["base", undefined],
])("the nearest name to %s is %s", (word, expected) => {
  expect(nearest(word, ["top", "skull", "ventricles"])).toBe(expected);
});
