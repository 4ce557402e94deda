import { boxMesh, type Case, simulate } from "porogpu";
import { describe, expect, test } from "vitest";
import { randomSource } from "../support/distorted-mesh.js";
import { useQuickAdapter } from "./adapter.js";
import { moved } from "./cases.js";

useQuickAdapter();

/** c = 1.2e-3 m²/s, so that pressure takes 13 s to cross a cell. */
const clay = { young: 1e7, poisson: 0.25, alpha: 1, storage: 0, permeability: 1e-13, viscosity: 1e-3 };

/** A confined cube under a unit load, whose exact pressure falls from 1 to 0. Its mesh is uneven but for y = 0.5. */
function cube(d: number, changes: Partial<Case> = {}): Case {
  const random = randomSource(3);
  const box = boxMesh({ size: [1, 1, 1].slice(0, d), cells: [8, 8, 4].slice(0, d) });
  return {
    mesh: moved(box, (point) => point.map((x) => ([0, 0.5, 1].includes(x) ? x : x + 0.02 * random()))),
    materials: { default: clay },
    boundaries: [
      { on: ["ymin", "xmin", "xmax", "zmin", "zmax"].slice(0, 2 * d - 1), normalDisplacement: 0 },
      { on: "ymax", normalLoad: 1, pressure: 0 },
    ],
    initial: "undrained",
    time: [
      { end: 1e-3, steps: 3 },
      { end: 3, steps: 6 },
    ],
    ...changes,
  };
}

const underSand = {
  select: { regions: { sand: "y > 0.5" } },
  materials: { default: clay, sand: { ...clay, permeability: 1e-7 } },
};

async function overshootOf(problem: Case, backend = "cpu") {
  let overshoot = 0;
  const onStep = (step) => (overshoot = Math.max(overshoot, ...step.fields().pressure.map((p) => p - 1)));
  const { notices } = await simulate(problem, { backend, onStep, onNotice() {} });
  return { overshoot, advice: notices.filter((notice) => notice.includes("overshoot")) };
}

describe.each([
  ["at tiny first steps", {}, /near \(.*, 0\.9\d*(, .*)?\)/],
  [
    "across a permeability jump of a million",
    { ...underSand, time: { end: 0.3, steps: 3 } },
    /near \(.*, 0\.4\d*(, .*)?\)/,
  ],
])("%s", (_, changes, place) => {
  test.each([2, 3])("consistent mass overshoots in %dD, and the run says where", async (d) => {
    const { overshoot, advice } = await overshootOf(cube(d, changes));
    expect(overshoot).toBeGreaterThan(0.2);
    expect(advice).toEqual([expect.stringMatching(place)]);
    expect(advice[0]).toContain("mass: lumped");
  });

  test.each([
    [2, "cpu", "P2/P1", 0.002],
    [3, "cpu", "P2/P1", 0.002],
    [3, "gpu", "P2/P1", 0.002],
    [3, "cpu", "P1/P1", 0.02],
  ])("lumped mass does not, in %dD on the %s with %s", async (d, backend, elements, most) => {
    const { overshoot, advice } = await overshootOf(cube(d, { ...changes, elements, mass: "lumped" }), backend);
    expect(overshoot).toBeLessThan(most);
    expect(advice).toEqual([]);
  });
});

test("the step that the notice advises does not overshoot, and brings no notice", async () => {
  const [advice] = (await overshootOf(cube(2))).advice;
  const tau = Number(/at least ([\d.]+)/.exec(advice)![1]);
  expect(await overshootOf(cube(2, { time: { end: 4 * tau, steps: 4 } }))).toEqual({
    overshoot: expect.closeTo(0, 2),
    advice: [],
  });
});

test("lumping costs no order of convergence", async () => {
  const settlement = async (n: number, mass) => {
    const mesh = { box: { size: [1 / n, 1], cells: [1, n] } };
    const problem = cube(2, { mesh, mass, time: { end: 100, steps: 20 }, probes: { top: [0, 1] } });
    return (await simulate(problem, { backend: "cpu", onNotice() {} })).probes.top.displacement[1];
  };
  const gap = async (n: number) => (await settlement(n, "lumped")) - (await settlement(n, "consistent"));
  expect(Math.log2((await gap(16)) / (await gap(32)))).toBeCloseTo(2, 1);
});

test("lumping says where it is not enough: on cells askew to a strong anisotropy", async () => {
  const materials = { default: { ...clay, permeability: [1e-9, 1e-13] } };
  const noticesOn = async (changes) => (await overshootOf(cube(2, { materials, mass: "lumped", ...changes }))).advice;
  expect(await noticesOn({})).toEqual([expect.stringContaining("despite lumping")]);
  expect(await noticesOn({ mesh: { box: { size: [1, 1], cells: [8, 8] } } })).toEqual([]);
});
