import { type Case, simulate } from "porogpu";
import { describe, expect, test } from "vitest";
import { column, layeredMesh, material } from "./cases.js";

const solve = (problem: Case) => simulate({ ...problem, solver: { tolerance: 1e-10 } }, { backend: "cpu" });

describe("where fixed values meet", () => {
  const side = { on: "xmin", displacement: [0.1, 0.2], pressure: 1 };
  const base = { on: "ymin", displacement: [0.3, null], pressure: 2 };
  const corner = async (boundaries: Case["boundaries"]) =>
    (await solve({ ...column, boundaries })).final.sample([0, 0]);
  const sample = (ux: number, uy: number, p: number) => ({
    displacement: [expect.closeTo(ux, 12), expect.closeTo(uy, 12)],
    pressure: expect.closeTo(p, 12),
  });

  test("the later entry wins", async () => expect(await corner([base, side])).toEqual(sample(0.1, 0.2, 1)));
  test("a later null frees nothing", async () => expect(await corner([side, base])).toEqual(sample(0.3, 0.2, 2)));
});

test("loads on one boundary add up", async () => {
  const boundaries = [...column.boundaries, { on: "ymax", traction: [0, -2] }, { on: "ymax", normalLoad: 5 }];
  const { probes } = await solve({ ...column, boundaries, initial: "steady" });
  expect(probes.top.displacement[1]).toBeCloseTo(-8 / 4, 8);
});

describe("regions", () => {
  const lower = { ...material, lambda: 6, mu: 2, alpha: 0.5, permeability: 6, viscosity: 3 };
  const upper = material;

  test.each<Case["materials"]>([
    { lower, upper },
    { default: upper, lower },
    { lower, default: upper },
    { upper, default: lower },
    { default: { ...material, mu: 100 }, lower, upper },
  ])("give their materials to their own cells, and default to the rest (%#)", async (materials) => {
    const boundaries = [...column.boundaries, { on: "ymin", inflow: 1 }];
    const { probes } = await solve({ ...column, mesh: layeredMesh(), materials, boundaries, initial: "steady" });
    // Layers in series: each one's strain is (α p − load) / (λ + 2μ), with its mean pressure.
    const shortening = [(0.5 * (0.5 * 0.625 - 1)) / 10, (0.5 * (0.25 - 1)) / 4];
    expect(probes.middle.pressure).toBeCloseTo(0.5, 8);
    expect(probes.base.pressure).toBeCloseTo(0.75, 8);
    expect(probes.middle.displacement[1]).toBeCloseTo(shortening[0], 8);
    expect(probes.top.displacement[1]).toBeCloseTo(shortening[0] + shortening[1], 8);
  });

  test.each<[Record<string, number>, number]>([
    [{ lower: 4 }, 1],
    [{ upper: 4 }, 1],
    [{ lower: 4, default: 8 }, 3],
  ])("take the sources %j, whose volume all leaves through a leaky top", async (source, volume) => {
    const boundaries = [...column.boundaries.slice(0, 2), { on: "ymax", robin: { conductance: 2, pressure: 0 } }];
    const { final } = await solve({ ...column, mesh: layeredMesh(), boundaries, source, initial: "steady" });
    const [left, centre, right] = [0, 0.25, 0.5].map((x) => final.sample([x, 1]).pressure);
    expect(2 * 0.25 * (left / 2 + centre + right / 2)).toBeCloseTo(volume, 8);
  });
});

test("young, poisson and biotModulus describe the same material as lambda, mu and storage", async () => {
  const same = { young: 8 / 3, poisson: 1 / 3, alpha: 1, biotModulus: 2, permeability: 1, viscosity: 1 };
  const boundaries = [column.boundaries[0], column.boundaries[2]];
  const expected = (await solve({ ...column, boundaries })).probes.middle;
  const { middle } = (await solve({ ...column, boundaries, materials: { default: same } })).probes;
  expect(middle.pressure).toBeCloseTo(expected.pressure, 8);
  expect(middle.displacement).toEqual(expected.displacement.map((value) => expect.closeTo(value, 8)));
});
