import { type Case, simulate } from "porogpu";
import { describe, expect, test } from "vitest";
import { useQuickAdapter } from "./adapter.js";
import { stepsOf } from "./cases.js";
import { relativeError } from "./measures.js";

useQuickAdapter();

const QUIET = { backend: "cpu", onNotice() {} } as const;

interface Setting {
  omega?: number;
  poisson?: number;
  end?: number;
  steps?: number;
  load?: string;
  /** How many of the case's units make a metre, a second and a pascal. */
  units?: [number, number, number];
}

/** A strip footing on a layer whose materials bound the coupling strength by ω, and which consolidates by t = 1. */
function footing({ omega = 1, poisson = 0.25, end = 0.02, steps = 24, load = "(t > 0)", units = [1, 1, 1] }: Setting) {
  const [m, s, Pa] = units;
  const [lambda, mu] = [(2 * poisson) / (1 - 2 * poisson), 1];
  const storage = 1 / (omega * (lambda + mu));
  const mobility = storage + 1 / (lambda + 2 * mu);
  return {
    mesh: { box: { size: [2 * m, m], cells: [12, 8] } },
    materials: {
      default: {
        lambda: lambda * Pa,
        mu: mu * Pa,
        alpha: 1,
        storage: storage / Pa,
        permeability: mobility * m * m,
        viscosity: Pa * s,
      },
    },
    boundaries: [
      { on: "ymin", displacement: [0, 0] },
      { on: ["xmin", "xmax"], normalDisplacement: 0 },
      {
        on: "ymax",
        pressure: 0,
        normalLoad: `${Pa} * exp(-(2 * x / ${m})^2) * ${load.replace(/\bt\b/g, `(t / ${s})`)}`,
      },
    ],
    time: { end: end * s, steps },
  } satisfies Case;
}

describe("auto agrees with the exact coupled steps", () => {
  const runs = [0.01, 0.3, 3, 30, Infinity].flatMap((omega) => [0.25, 0.499].map((poisson) => ({ omega, poisson })));

  test.each([...runs, { omega: 3, poisson: 0.499, backend: "gpu" }])(
    "for %o",
    async ({ backend = "cpu", ...setting }) => {
      const problem = footing(setting);
      const exact = await stepsOf(
        { ...problem, scheme: { name: "implicit" }, solver: { tolerance: 1e-10 } },
        { precision: "f64" },
      );
      const chosen = await stepsOf(problem, { backend });
      // Within the sweeps' share of the time error, from the first step after the sudden load on.
      for (const k of [1, 2, 3, 6, 12, 24]) {
        for (const field of ["displacement", "pressure"]) {
          expect(relativeError(chosen[k].fields()[field], exact[k].fields()[field]), `${field} ${k}`).toBeLessThan(
            2e-3,
          );
        }
      }
    },
  );
});

describe("auto chooses, and says why", () => {
  test.each([
    [{ omega: 0.01 }, "iterative", 1, /ω = 0.01, a step takes 1 sweep,/],
    [{ omega: 2 }, "iterative", 3, /ω = 2, a step takes 3 sweeps/],
    [{ omega: 30 }, "implicit", null, /a step takes (9|10) sweeps/],
    [{ omega: Infinity }, "implicit", null, /too little storage/],
    // The materials allow any ω, but over steps this long the fluid drains, and hardly resists.
    [{ omega: Infinity, end: 24 }, "iterative", 2, /ω = 0\.\d+, a step takes 2 sweeps/],
    [{ omega: 0.01, steps: 3 }, "implicit", null, /3 steps are too few/],
  ])("for %o", async (setting, name, iterations, reason) => {
    const { scheme } = await simulate(footing(setting), QUIET);
    expect(scheme).toMatchObject({ name, iterations, reason: expect.stringMatching(reason) });
  });

  test("by a measure that is no less than the true coupling", async () => {
    const problem = footing({ omega: 20, end: 8 });
    const { measuredOmega } = (await simulate({ ...problem, scheme: { name: "iterative", omega: "measured" } }, QUIET))
      .scheme;
    const estimate = (await simulate(problem, QUIET)).scheme.measuredOmega!;
    expect(estimate).toBeGreaterThan(measuredOmega!);
    expect(estimate).toBeLessThan(3 * measuredOmega!);
  });

  test("and finds strong coupling in a few cells", async () => {
    const problem = footing({ omega: 0.01 });
    const lens = { ...problem.materials.default, storage: 0, permeability: 1e-9 };
    const select = { regions: { lens: "abs(x - 1) < 0.2 and abs(y - 0.5) < 0.15" } };
    const { scheme } = await simulate({ ...problem, select, materials: { ...problem.materials, lens } }, QUIET);
    expect(scheme.name).toBe("implicit");
  });

  test.each([0.01, 1, 100])("what is cheaper, at ω = %d", async (omega) => {
    const problem = footing({ omega, steps: 60, load: "sin(100 * t)" });
    const cost = async (scheme) => (await simulate({ ...problem, scheme }, QUIET)).work.elasticSolves;
    const rival = omega < 10 ? { name: "implicit" } : { name: "iterative", relaxation: "chebyshev" };
    expect(await cost({})).toBeLessThan(0.8 * (await cost(rival)));
  });
});

describe("the same problem in other units gives the same answer", () => {
  const systems = [
    [1e3, 1 / 86400, 1e-6],
    [1e-6, 1e9, 1e12],
    [3.28084, 1 / 3.15e7, 1.45e-4],
  ];

  test.each(systems.flatMap((units) => [2, Infinity].map((omega) => ({ units, omega }))))(
    "%o",
    async ({ units, omega }) => {
      const [plain, scaled] = [
        await simulate(footing({ omega }), QUIET),
        await simulate(footing({ omega, units }), QUIET),
      ];
      const [m, s, Pa] = units;
      expect(scaled.scheme.reason).toBe(plain.scheme.reason);
      for (const [field, unit] of Object.entries({ displacement: m, pressure: Pa, stress: Pa, flux: m / s })) {
        const expected = plain.final.fields()[field].map((value) => value * unit);
        expect(relativeError(scaled.final.fields()[field], expected), field).toBeLessThan(1e-4);
      }
    },
  );
});

test("the default tolerance holds the pressure of a nearly incompressible solid from the first step on", async () => {
  const problem = {
    ...footing({ omega: Infinity, poisson: 0.499, end: 1e-4, steps: 8 }),
    scheme: { name: "implicit" },
  };
  const exact = await stepsOf({ ...problem, solver: { tolerance: 1e-10 } }, { precision: "f64" });
  for (const { index, fields } of (await stepsOf(problem)).slice(1)) {
    expect(relativeError(fields().pressure, exact[index].fields().pressure)).toBeLessThan(2e-5);
  }
});
