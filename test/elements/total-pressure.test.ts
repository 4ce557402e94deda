import { type Case, simulate } from "porogpu";
import { describe, expect, test } from "vitest";
import { terzaghi } from "../../examples/verification/series.js";
import { useQuickAdapter } from "../simulate/adapter.js";
import { centroid, column, finalOf, layeredMesh, material, stepsOf } from "../simulate/cases.js";
import { expectNear, expectWithin, observedOrders, relativeError } from "../simulate/measures.js";
import { errorOf, power, shakenBox, solidOf, unitBox, waves } from "./waves.js";

useQuickAdapter();

const TIGHT = { tolerance: 1e-10 };
const formulation = "total-pressure";
const rubber = { ...material, ...solidOf(0.49999) };

test.each([
  [2, 8, "cpu"],
  [3, 3, "cpu"],
  [3, 3, "gpu"],
] as const)("does not lock in %dD, with %d cells a side, on the %s", async (dimension, cells, backend) => {
  const errorAt = async (poisson: number, formulation?: Case["formulation"]) => {
    const { problem, exact } = waves(dimension, poisson);
    const options = { backend: formulation ? "cpu" : backend };
    const final = await finalOf({ ...problem, mesh: unitBox(dimension, cells), formulation }, options);
    return errorOf(final, exact, "displacement", 200);
  };
  const usual = await errorAt(0.3, formulation);
  expect(await errorAt(0.49999)).toBeLessThan(1.1 * usual);
  if (backend === "cpu") expect(await errorAt(0.49999, "displacement")).toBeGreaterThan(4 * usual);
});

test.each([-0.99, -0.3, 0, 0.3, 0.49999])("is exact for quadratics at a Poisson ratio of %d", async (poisson) => {
  const { problem, exact } = waves(3, poisson, power(2), power(1));
  const final = await finalOf({ ...problem, mesh: shakenBox(3, 2), formulation, solver: TIGHT });
  for (const field of ["displacement", "pressure", "totalPressure"] as const)
    expect(errorOf(final, exact, field, 50)).toBeLessThan(1e-7);
  const { totalPressure } = final.fields();
  const means = totalPressure!.map((_, cell) => exact.totalPressure(centroid(final.mesh, cell)));
  expect(relativeError(totalPressure!, means)).toBeLessThan(1e-7);
});

describe.each(["cpu", "gpu"] as const)("at a Poisson ratio of 0.49999 and default settings on the %s", (backend) => {
  test("two layers in confined compression have each their own total pressure", async () => {
    const final = await finalOf(
      {
        ...column,
        mesh: layeredMesh(),
        materials: { lower: rubber, upper: material },
        initial: undefined,
        time: "steady",
      },
      { backend },
    );
    const modulus = rubber.lambda + 2;
    expectNear(final.probes.middle.displacement[1], -0.5 / modulus, 1e-3);
    expectNear(final.probes.top.displacement[1], -0.5 / modulus - 0.5 / 4, 1e-5);
    expectNear(final.sample([0.3, 0.499]).totalPressure!, rubber.lambda / modulus, 1e-5);
    expectNear(final.sample([0.3, 0.501]).totalPressure!, 0.5, 1e-5);
    expectWithin(
      final.fields().stress.filter((_, k) => k % 6 === 1),
      Array(16).fill(-1),
      1e-5,
    );
  });
});

test("a column consolidates as Terzaghi's at a Poisson ratio of 0.49999 and default settings", async () => {
  const soil = { ...rubber, storage: 1e-5, permeability: 3e-5 };
  const mesh = { box: { size: [0.5, 1], cells: [1, 24] } };
  const { probes } = await finalOf({ ...column, mesh, materials: { default: soil }, time: { end: 0.2, steps: 20 } });
  const exact = terzaghi({ ...soil, mobility: soil.permeability }, { height: 1, load: 1 })(0.2);
  expectNear(probes.base.pressure, exact(column.probes.base).pressure, 3e-3);
  expectNear(probes.top.displacement[1], exact(column.probes.top).displacement[1], 3e-3);
});

test.each(["consistent", "lumped"] as const)(
  "converges to the displacement form's answer, with %s mass",
  async (mass) => {
    const differences: number[] = [];
    for (const cells of [4, 8, 16]) {
      const [plain, total] = await Promise.all(
        (["displacement", formulation] as const).map(async (formulation) => {
          const final = await finalOf({
            mesh: unitBox(2, cells),
            select: { regions: { stiff: "y < 0.5" } },
            formulation,
            mass,
            materials: { default: material, stiff: { ...material, lambda: 30, mu: 5, alpha: 0.4 } },
            boundaries: [
              { on: ["xmin", "xmax", "ymin"], normalDisplacement: 0 },
              { on: "ymax", normalLoad: "t * cos(pi * x)", pressure: 0 },
            ],
            time: { end: 0.2, steps: 2 },
            scheme: { name: "implicit" },
            solver: TIGHT,
          });
          return final.fields().displacement;
        }),
      );
      differences.push(relativeError(total, plain));
    }
    expect(Math.min(...observedOrders(differences)), differences.join()).toBeGreaterThan(1.8);
    expect(differences[2]).toBeLessThan(1e-3);
  },
);

test("inclusions of one cell each stay stable as the Poisson ratio nears 0.5", async () => {
  const errorsAt = async (poisson: number, cells: number[]) => {
    const { problem, exact } = waves(2, poisson);
    const regions = Object.fromEntries(cells.map((cell) => [`cell${cell}`, Uint32Array.of(cell)]));
    const names = ["default", ...Object.keys(regions)];
    const materials = Object.fromEntries(names.map((name) => [name, problem.materials.default]));
    const final = await finalOf({ ...problem, mesh: { ...unitBox(2, 8), regions }, materials });
    return [errorOf(final, exact, "displacement"), errorOf(final, exact, "totalPressure")];
  };
  const inclusions = [37, 52, 69, 70, 101];
  const [displacement, totalPressure] = await errorsAt(0.4999999, inclusions);
  expectNear(displacement, (await errorsAt(0.4999999, []))[0], 0.1);
  expectNear(totalPressure, (await errorsAt(0.4991, inclusions))[1], 0.1);
});

test("an initial stress that bears the load moves nothing, and is part of the stress", async () => {
  const [start] = await stepsOf({
    ...column,
    materials: { default: rubber },
    initial: { pressure: 0.3, totalStress: { xx: -0.7, yy: -1, zz: -0.7 } },
  });
  expectWithin(start.fields().stress.subarray(0, 6), [-0.7, -1, -0.7, 0, 0, 0], 1e-7);
  expect(Math.abs(start.probes.top.displacement[1])).toBeLessThan(1e-10);
  expectNear(start.probes.top.totalPressure!, 0.3, 1e-7);
});

describe("the choice", () => {
  const law = { ...rubber, permeabilityLaw: "exp(dilation)" };

  test.each([
    [{ materials: { default: { ...material, ...solidOf(0.499) } } }, false],
    [{ materials: { default: { ...material, ...solidOf(0.4991) } } }, true],
    [{ materials: { default: rubber }, elements: "P1/P1" }, false],
    [{ materials: { default: rubber }, formulation: "displacement" }, false],
  ] as const)("for %j is %s", async (change, isTotal) => {
    expect("totalPressure" in (await finalOf({ ...column, ...change })).fields()).toBe(isTotal);
  });

  test("stays with the displacement under a permeability law, and says so", async () => {
    const { final, notices } = await simulate(
      { ...column, materials: { default: law } },
      { backend: "cpu", onNotice() {} },
    );
    expect(final.probes.top.totalPressure).toBeUndefined();
    expect(notices).toContainEqual(expect.stringContaining("permeabilityLaw rules the total pressure out"));
  });

  test.each([
    [{ elements: "P1/P1" }, 'formulation: "total-pressure" is unstable with P1/P1'],
    [{ materials: { default: law } }, "cannot be combined with materials.default.permeabilityLaw"],
  ] as const)("is refused with %j", async (change, message) => {
    await expect(simulate({ ...column, formulation, ...change })).rejects.toThrow(message);
  });
});
