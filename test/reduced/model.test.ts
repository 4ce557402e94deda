import { type Case, simulate } from "porogpu";
import { reduce } from "porogpu/reduced";
import { expect, test } from "vitest";

const OPTIONS = { precision: "f64", onNotice() {} } as const;
const block = (mu = 1, load = 1): Case => ({
  mesh: { box: { size: [1, 1, 2], cells: [2, 2, 3] } },
  parameters: { load },
  materials: { default: { lambda: 2, mu, alpha: 0.9, storage: 0.1, permeability: 1, viscosity: 1 } },
  boundaries: [
    { on: "zmin", displacement: [0, 0.01, 0] },
    { on: "zmax", traction: [0, 0, "-load * t"], pressure: 0.2 },
  ],
  initial: { pressure: 0.2 },
  time: { end: 1, steps: 8 },
  scheme: { name: "implicit", order: 2 },
  solver: { tolerance: 1e-9 },
  probes: { inside: [0.3, 0.4, 1] },
});
const parameters = { "materials.default.mu": { from: 0.5, to: 2 }, "parameters.load": { from: 1, to: 3 } };

test("a model matches the full one at unseen values, and warns outside its training", async () => {
  const model = await reduce(block(), { parameters, samples: 5, checks: 2, precision: "f64" });
  expect(Object.keys(model.errors!)).toEqual(["displacement", "pressure"]);
  expect(Math.max(...Object.values(model.errors!))).toBeLessThan(1e-3);
  const values = { "materials.default.mu": 1.3, "parameters.load": 2.2 };
  const [{ final, notices }, full] = [await model.run(values), await simulate(block(1.3, 2.2), OPTIONS)];
  expect(notices).toEqual([]);
  expect(final.probes.inside.pressure).toBeCloseTo(full.probes.inside.pressure, 4);
  const expected = full.final.fields().displacement;
  final.fields().displacement.forEach((value, i) => expect(value).toBeCloseTo(expected[i], 3));

  const beyond = await model.run({ ...values, "parameters.load": 4 }, { time: { end: 2, steps: 4 } });
  expect(beyond.notices.join()).toMatch(/parameters.load = 4 is outside.*beyond the trained time/);
  await expect(model.run({ "parameters.load": 2 })).rejects.toThrow(/materials.default.mu.*finite number/);
});

test("too few modes are reported", async () => {
  const model = await reduce(block(), { parameters, samples: 2, checks: 1, modes: 1, precision: "f64" });
  expect(model.notices.join()).toMatch(/above the tolerance/);
});

test.each<[Partial<Case>, RegExp]>([
  [{ initial: "undrained" }, /initial.*all fields given/],
  [{ initial: { pressure: 1 } }, /initial.*agree/],
  [{ formulation: "total-pressure" }, /formulation/],
  [{ boundaries: [{ on: "zmin", displacement: [0, "t", 0] }] }, /boundaries.*change in time/],
])("%j is refused", async (change, message) => {
  await expect(reduce({ ...block(), ...change }, { precision: "f64" })).rejects.toThrow(message);
});
