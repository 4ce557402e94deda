import { type Case, type Expression, type SchemeSettings, simulate, SolverError } from "porogpu";
import { describe, expect, test } from "vitest";
import { useQuickAdapter } from "./adapter.js";
import { column, material } from "./cases.js";
import { besidesOvershoot, relativeError } from "./measures.js";

useQuickAdapter();

/** The column, with α² M / (λ + 2μ) = omega. Its true coupling strength lies between that and 4/3 of it. */
function coupled(omega: number, scheme: SchemeSettings, load: Expression = "sin(5 * t)"): Case {
  return {
    ...column,
    materials: { default: { ...material, storage: 1 / (4 * omega), permeability: 0.01 } },
    boundaries: [...column.boundaries.slice(0, 2), { on: "ymax", normalLoad: load, pressure: 0 }],
    time: { end: 1, steps: 100 },
    scheme: { name: "iterative", ...scheme },
  };
}

/** How a run ended, and what it reported on its way. */
async function watch(problem: Case, backend: "cpu" | "gpu" = "cpu") {
  const events: string[] = [];
  const error = await simulate(problem, {
    backend,
    onNotice: (message) => events.push(message),
    onStep: ({ index }) => events.push(`step ${index}`),
  }).then(
    () => undefined,
    (reason: Error) => reason,
  );
  return { events, error };
}

describe("too few sweeps warn before the first step, and the run rejects when it blows up", () => {
  // With an odd K the error alternates in sign; with an even K it grows monotonically.
  const UNSTABLE: [omega: number, SchemeSettings][] = [
    [1, { name: "semi-explicit" }],
    [2, { order: 1, iterations: 1 }],
    [6, { iterations: 3 }],
    [20, { order: 1, iterations: 3, omega: 20 }],
    [5, { iterations: 2, omega: 5 }],
    [10, { iterations: 4, omega: 10 }],
    [5, { order: 1, iterations: 2, omega: 5 }],
    [20, { iterations: 3, relaxation: "chebyshev" }],
    // The given ω is too small, so that K looks sufficient.
    [5, { omega: 0.2 }],
    [5, { omega: 0.5 }],
    [5, { omega: 1.5 }],
    [5, { omega: 2 }],
    [5, { omega: 2, relaxation: "chebyshev" }],
  ];

  test.each(UNSTABLE)("ω = %d with %j", async (omega, scheme) => {
    const { events, error } = await watch(coupled(omega, scheme));
    expect(events.slice(0, 2)).toEqual([expect.stringMatching(/unstable.*ω = .*iterations: \d+/), "step 0"]);
    expect(error).toBeInstanceOf(SolverError);
    expect(error?.message).toMatch(/diverged.*ω = .*iterations: \d+/);
  });

  test.each([UNSTABLE[2], UNSTABLE[4]])("ω = %d with %j on the gpu", async (omega, scheme) => {
    const { events, error } = await watch(coupled(omega, scheme), "gpu");
    expect(events[0]).toContain("unstable");
    expect(error).toBeInstanceOf(SolverError);
  });
});

test("the settings that the error advises give a run without a warning, close to the implicit one", async () => {
  const { error } = await watch(coupled(5, { omega: 0.5 }));
  const [omega, iterations] = /omega: (\S+) and iterations: (\d+)/.exec(error!.message)!.slice(1).map(Number);
  const advised = await simulate(coupled(5, { omega, iterations }), { backend: "cpu" });
  const implicit = await simulate(coupled(5, { name: "implicit" }), { backend: "cpu" });
  expect(besidesOvershoot(advised.notices)).toEqual([]);
  expect(relativeError([advised.probes.base.pressure], [implicit.probes.base.pressure])).toBeLessThan(1e-2);
});

test("allowDivergence lets the run finish, and its result says so", async () => {
  const options = { backend: "cpu", allowDivergence: true, onNotice: () => undefined } as const;
  const { diverged, notices, final } = await simulate(coupled(1, { name: "semi-explicit" }), options);
  expect({ diverged, index: final.index }).toEqual({ diverged: true, index: 100 });
  expect(besidesOvershoot(notices)).toEqual([expect.stringContaining("unstable"), expect.stringContaining("diverged")]);
  expect(Math.abs(final.probes.base.pressure)).toBeGreaterThan(1e6);
});

describe.each([
  ["sudden", "t > 0.5"],
  ["pulsed", "(t > 0.3) * (t < 0.315) + 100 * (t > 0.33)"],
  ["ramped", "min(max(t - 0.3, 0), 0.2)"],
  ["exponentially growing", "exp(40 * t)"],
  ["growing and alternating", "exp(40 * t) * cos(100 * pi * t)"],
])("a load that is %s is not taken for a blow-up", (_, load) => {
  // The materials' bound proves none of these stable, so each run is watched.
  test.each<[number, SchemeSettings]>([
    [0.26, { name: "semi-explicit", omega: "measured" }],
    [0.8, { order: 1, iterations: 1, omega: 0.85 }],
    [1.7, { iterations: 2, omega: 1.8 }],
    [1.5, { iterations: 3, omega: 1.6 }],
    [3, { omega: "measured" }],
  ])("ω = %d with %j", async (omega, scheme) => {
    const { events, error } = await watch(coupled(omega, scheme, load));
    expect(error).toBeUndefined();
    expect(besidesOvershoot(events).filter((event) => !event.startsWith("step"))).toEqual([]);
  });
});

test("a run with too few sweeps finishes if diffusion keeps it stable", async () => {
  const problem = { ...coupled(5, { iterations: 2, omega: 5 }, "exp(t / 10)"), time: { end: 1000, steps: 50 } };
  const { events, error } = await watch(problem);
  expect(error).toBeUndefined();
  expect(events.at(-1)).toBe("step 50");
});
