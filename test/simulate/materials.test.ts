import { boxMesh, type Case } from "porogpu";
import { describe, expect, test } from "vitest";
import { useQuickAdapter } from "./adapter.js";
import { centroid, column, finalOf, layeredMesh, material, moved, turned } from "./cases.js";
import { relativeError } from "./measures.js";

useQuickAdapter();

const fieldsWith = async (changes: Partial<Case>) => (await finalOf({ ...column, ...changes })).fields();

test("bulk and shear modulus give the same solid as Lamé's parameters", async () => {
  const { lambda, mu, ...flow } = material;
  const moduli = { ...flow, bulkModulus: lambda + (2 * mu) / 3, shearModulus: mu };
  const [given, expected] = [await fieldsWith({ materials: { default: moduli } }), await fieldsWith({})];
  expect(relativeError(given.displacement, expected.displacement)).toBeLessThan(1e-6);
});

describe("properties by cell", () => {
  const layers = layeredMesh();
  const byCell = (lower: number[], upper: number[]) =>
    Float64Array.from(
      Array.from({ length: 16 }, (_, cell) => (centroid(layers, cell)[1] < 0.5 ? lower : upper)).flat(),
    );
  const cellData = {
    G: byCell([5], [1]),
    millidarcy: byCell([100], [1000]),
    diagonal: byCell([7, 0.1, 9], [7, 1, 9]),
    symmetric: byCell([7, 0.1, 9, 0, 5, 5], [7, 1, 9, 0, 5, 5]),
    full: byCell([7, 0, 0, 0.1], [7, 0, 0, 1]),
    hole: byCell([1], [NaN]),
  };
  const mesh = { ...layers, cellData };
  const layered = (across: (k: number) => unknown) => ({
    mesh,
    materials: {
      lower: { ...material, mu: 5, permeability: across(0.1) },
      upper: { ...material, permeability: across(1) },
    },
  });

  test.each([
    [{ mu: { cellData: "G" }, permeability: { cellData: "millidarcy", scale: 1e-3 } }, (k) => k],
    [{ mu: "1 + 4 * (y < 0.5)", permeability: "10^(-(y < 0.5))" }, (k) => k],
    [{ mu: { cellData: "G" }, permeability: { cellData: "diagonal" } }, (k) => [7, k]],
    [{ mu: { cellData: "G" }, permeability: { cellData: "symmetric" } }, (k) => [7, k]],
    [{ mu: { cellData: "G" }, permeability: { cellData: "full" } }, (k) => [7, k]],
  ])("%j are the layers' materials", async (properties, across) => {
    const given = await fieldsWith({ mesh, materials: { default: { ...material, ...properties } } });
    const expected = await fieldsWith(layered(across));
    for (const field of ["displacement", "pressure", "stress", "flux"]) {
      expect(relativeError(given[field], expected[field]), field).toBeLessThan(1e-6);
    }
  });

  test("a mesh from the xz plane takes the x and z parts of a 3D array", async () => {
    const materials = { default: { ...material, mu: { cellData: "G" }, permeability: { cellData: "symmetric" } } };
    const upright = {
      ...mesh,
      plane: "xz",
      cellData: { ...cellData, symmetric: byCell([7, 9, 0.1, 5, 5, 0], [7, 9, 1, 5, 5, 0]) },
    };
    expect(await fieldsWith({ mesh: upright, materials })).toEqual(await fieldsWith({ mesh, materials }));
  });

  test.each([
    [{ mu: { cellData: "g" } }, /^materials.default.mu.cellData: .*no per-cell array "g"; did you mean "G"/],
    [{ mu: { cellData: "full" } }, /^materials.default.mu: needs one value per cell, but "full" has 4/],
    [{ mu: { cellData: "hole" } }, /^materials.default.mu: must be a number above 0, not NaN, in the cell at \(/],
    [{ mu: "y - 0.5" }, /^materials.default.mu: must be a number above 0, not -0\.\d+, in the cell at \(/],
    [{ mu: "1 + t" }, /^materials.default.mu: .*\bt\b/],
    [{ permeability: [1, 2, 3] }, /^materials.default.permeability: needs 2 entries/],
    [
      {
        permeability: [
          [1, 0.5],
          [0, 1],
        ],
      },
      /^materials.default.permeability: the tensor must be symmetric/,
    ],
    [
      {
        permeability: [
          [1, 2],
          [2, 1],
        ],
      },
      /^materials.default.permeability: the tensor is negative/,
    ],
  ])("%j is refused", async (properties, message) => {
    await expect(fieldsWith({ mesh, materials: { default: { ...material, ...properties } } })).rejects.toThrow(message);
  });
});

describe("anisotropic permeability", () => {
  const principal = [1, 0.01, 0.2];
  const FACES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

  test("along the axes is isotropic flow in a stretched body", async () => {
    const seepage = (size: number[], permeability: unknown) => ({
      mesh: { box: { size, cells: [4, 4, 4] } },
      materials: { default: { ...material, permeability } },
      boundaries: [{ on: ["xmin", "ymax", "zmin"], displacement: [0, 0, 0], pressure: 0 }],
      source: 1,
      time: "steady",
    });
    const given = await finalOf(seepage([1, 1, 1], principal));
    const stretched = await finalOf(
      seepage(
        principal.map((k) => k ** -0.5),
        1,
      ),
    );
    expect(relativeError(given.fields().pressure, stretched.fields().pressure)).toBeLessThan(1e-7);
  });

  test.each([
    [2, "cpu"],
    [3, "cpu"],
    [3, "gpu"],
  ])("turns with the body, in %dD on the %s", async (d, backend) => {
    const axes = principal.slice(0, d).map((_, i, all) => all.map((_, j) => Number(i === j)));
    const problem = (turn: (vector: number[]) => number[]) => {
      const along = axes.map(turn);
      const tensor = axes.map((_, i) =>
        axes.map((_, j) => along.reduce((sum, e, k) => sum + principal[k] * e[i] * e[j], 0)),
      );
      return {
        mesh: moved(boxMesh({ size: [1, 1, 1].slice(0, d), cells: [4, 4, 4].slice(0, d) }), turn),
        materials: { default: { ...material, permeability: tensor, density: 2, fluidDensity: 1 } },
        gravity: turn([0.3, -1, 0.5].slice(0, d)),
        boundaries: [{ on: FACES.slice(1, 2 * d - 1), displacement: axes[0].map(() => 0), pressure: 0 }],
        // Long enough for the matrix-free diffusion to be used.
        time: [
          { end: 1, steps: 4 },
          { end: 1000, steps: 2 },
        ],
      };
    };
    const upright = (await finalOf(problem((vector) => vector))).fields();
    const inclined = await finalOf(problem(turned), { backend });
    expect(relativeError(inclined.fields().pressure, upright.pressure)).toBeLessThan(1e-4);
    const flux = moved({ ...inclined.mesh, points: upright.flux }, turned).points;
    expect(relativeError(inclined.fields().flux, flux)).toBeLessThan(1e-4);
  });
});

test.each([
  ["P1/P1", 0.49, 1],
  ["P1/P1", 0.3, 0],
  ["P2/P1", 0.49, 0],
])("%s at a Poisson ratio of %d brings %d notices of locking", async (elements, poisson, count) => {
  const notices: string[] = [];
  const materials = { default: { ...material, lambda: (2 * poisson) / (1 - 2 * poisson) } };
  await finalOf({ ...column, elements, materials }, { onNotice: (notice) => notices.push(notice) });
  expect(notices.filter((notice) => notice.includes("lock"))).toHaveLength(count);
});
