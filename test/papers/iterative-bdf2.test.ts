// R. Altmann and M. Deiml, "A second-order iterative time integration scheme for linear poroelasticity",
// arXiv:2403.12699. The paper has no tables: the figures below come from an independent implementation of its schemes.
import { integrate, type MatrixProblem, type SchemeSettings, simulate } from "porogpu";
import { describe, expect, test } from "vitest";
import { toyMatrices } from "../../examples/papers/support/toy.js";
import { useQuickAdapter } from "../simulate/adapter.js";
import { expectOrder } from "../simulate/measures.js";

useQuickAdapter();

/** The toy's true coupling strength, as a share of the ω that scales it. */
const SHARE = (13 * (2 - Math.SQRT2)) / 9;
const F64 = { precision: "f64", onNotice: () => undefined } as const;

/** The paper's (5.1), with D scaled by √ω. */
function toy(omega: number, steps: number, scheme: SchemeSettings): MatrixProblem {
  return {
    ...toyMatrices(omega),
    time: { end: 1, steps },
    scheme: scheme.name === "implicit" ? scheme : { name: "iterative", omega, ...scheme },
    solver: { tolerance: 1e-14 },
  };
}

/** The distance of the toy's p(1) from the closed form. */
async function toyError(omega: number, steps: number, scheme: SchemeSettings, allowDivergence = false) {
  const { final } = await integrate(toy(omega, steps, scheme), { ...F64, allowDivergence });
  const m = 1 + SHARE * omega;
  const exact = (1 + m / (1 + m * m)) * Math.exp(-1 / m) + (Math.sin(1) - m * Math.cos(1)) / (1 + m * m);
  return Math.abs(final.p[0] - exact);
}

describe("the toy's solution at t = 1", () => {
  const GOLDEN: [scheme: SchemeSettings, omega: number, steps: number, pressure: number][] = [
    [{ order: 2, iterations: 1 }, 0.25, 16, 0.729847043227111],
    [{ order: 2, iterations: 2 }, 1, 16, 0.790839284480197],
    [{ order: 2, iterations: 3 }, 1, 64, 0.790084809501676],
    [{ order: 2, iterations: 4 }, 2, 64, 0.840582089006905],
    [{ order: 2, iterations: 8 }, 4, 32, 0.89323953560741],
    [{ order: 2, name: "implicit" }, 2, 64, 0.840583721584853],
    [{ order: 2, name: "semi-explicit" }, 0.25, 16, 0.729847043227111],
    [{ order: 1, iterations: 1 }, 0.25, 16, 0.748301364501182],
    [{ order: 1, iterations: 3 }, 2, 64, 0.843002656450563],
    [{ order: 1, iterations: 5 }, 4, 32, 0.896106177291998],
    [{ order: 1, name: "implicit" }, 2, 64, 0.842892403298673],
  ];

  test.each(GOLDEN)("%j, ω = %d, %d steps: p within 1e-12 in f64", async (scheme, omega, steps, pressure) => {
    const { final } = await integrate(toy(omega, steps, scheme), F64);
    expect(Math.abs(final.p[0] - pressure)).toBeLessThan(1e-12);
  });

  test("u within 1e-12 in f64", async () => {
    const { final } = await integrate(toy(2, 64, { iterations: 4 }), F64);
    const expected = [1.45898431639154, 1.86793846719523, 1.45898431639154];
    expect(Math.max(...expected.map((value, i) => Math.abs(final.u[i] - value)))).toBeLessThan(1e-12);
  });

  describe.each(["cpu", "gpu"] as const)("in mixed precision on the %s", (backend) => {
    test.each([GOLDEN[1], GOLDEN[3], GOLDEN[5], GOLDEN[9]])("%j, ω = %d", async (scheme, omega, steps, pressure) => {
      const problem = toy(omega, steps, scheme);
      const options = { backend, onNotice: F64.onNotice };
      const refined = await integrate(problem, options);
      expect(refined.backend).toBe(backend);
      expect(Math.abs(refined.final.p[0] - pressure)).toBeLessThan(1e-12);
      const byDefault = await integrate({ ...problem, solver: undefined }, options);
      expect(Math.abs(byDefault.final.p[0] / pressure - 1)).toBeLessThan(1e-4);
    });
  });
});

describe("convergence on the toy", () => {
  test.each([
    [2, 4, 64, 4.169e-5],
    [2, 4, 128, 1.037e-5],
    [2, 4, 256, 2.587e-6],
    [2, 4, 512, 6.46e-7],
    [2, 4, 1024, 1.614e-7],
    [1, 3, 64, 2.462e-3],
    [1, 3, 1024, 1.552e-4],
  ] as const)("order %d, ω = 2, K = %d, %d steps: an error of %d ± 1 %", async (order, iterations, steps, error) => {
    expect(Math.abs((await toyError(2, steps, { order, iterations })) / error - 1)).toBeLessThan(0.01);
  });

  test("the naive split of §3.4 has order 1", async () => {
    const errors = [];
    for (const steps of [64, 128, 256, 512]) {
      errors.push(await toyError(0.25, steps, { iterations: 1, extrapolate: false }));
    }
    expectOrder(errors, 1);
  });
});

test.each([
  [2, [1, 2, 3, 4, 5, 8, 20]],
  [1, [1, 1, 2, 3, 3, 5, 14]],
] as const)("the rule for K at order %d, which is strict at its ties", async (order, expected) => {
  const chosen = [];
  for (const omega of [0.25, 0.5, 1, 2, 2.8, 4, 10]) {
    const { scheme, notices } = await integrate(toy(omega, 2, { order }), F64);
    expect(notices).toEqual([]);
    chosen.push(scheme.iterations);
  }
  expect(chosen).toEqual(expected);
});

describe.each([
  { order: 2, accuracy: 2e-6, limits: [0.394, 2.889, 2.586, 7.34, 5.706] },
  { order: 1, accuracy: 3e-4, limits: [1.182, 2.889, 4.894, 7.34, 10.4] },
] as const)("stability limits on the toy at order $order", ({ order, accuracy, limits }) => {
  test.each(limits.map((limit, k) => [k + 1, limit]))("K = %d holds up to ω = %d ± 5 %", async (iterations, limit) => {
    expect(await toyError(0.95 * limit, 1024, { order, iterations })).toBeLessThan(accuracy);
    expect(await toyError(1.05 * limit, 1024, { order, iterations }, true)).toBeGreaterThan(1e6);
  });
});

describe("the measured coupling strength", () => {
  // The measurement is of (C + hB)⁻¹ D A⁻¹ Dᵀ, so only a tiny step leaves the limit with C alone.
  const time = { end: 1e-9, steps: 1 };

  test.each([0.25, 2, 10])("is 0.846136 ω on the toy with ω = %d", async (omega) => {
    const { scheme } = await integrate({ ...toy(omega, 1, { omega: "measured" }), time }, F64);
    expect(Math.abs(scheme.measuredOmega! / omega - 0.846136)).toBeLessThan(1e-6);
  });

  test.each(["P2/P1", "P1/P1"] as const)("is 0.64 ω to 2/3 ω on the clamped square (5.2), %s", async (elements) => {
    const omega = 2;
    const force = "x * y * (1 - x) * (1 - y)";
    const material = { lambda: 0.5, mu: 0.5, alpha: Math.sqrt(omega), biotModulus: 1, permeability: 1, viscosity: 1 };
    const { scheme } = await simulate(
      {
        mesh: { box: { size: [1, 1], cells: [16, 16] } },
        elements,
        materials: { default: material },
        boundaries: [{ on: ["xmin", "xmax", "ymin", "ymax"], displacement: [0, 0], pressure: 0 }],
        bodyForce: [force, force],
        source: "sin(t)",
        initial: "steady",
        time,
        scheme: { name: "iterative", omega: "measured" },
      },
      { backend: "cpu" },
    );
    expect(scheme.measuredOmega).toBeGreaterThan(0.64 * omega);
    expect(scheme.measuredOmega).toBeLessThanOrEqual((2 / 3) * omega);
  });
});
