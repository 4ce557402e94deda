import { expect, test } from "vitest";
import { Model } from "../../src/viewer/model.js";
import { ticksOf } from "../../src/viewer/overlay/ticks.js";
import { legendScale, valuesOf } from "../../src/viewer/quantities.js";
import { deformationFactor, drawable, EMPTY, widened } from "../../src/viewer/scales.js";
import { checkQuantity, fieldsOf } from "../../src/viewer/scene.js";
import { changed, checkSettings, DEFAULTS } from "../../src/viewer/settings.js";
import { AWKWARD_NAME, makeFullStep, SQUARE } from "../io/steps.js";

test.each([
  ["displacement", 5],
  ["displacement.y", -4],
  ["flux.x", 1],
  ["flux.z", 0],
  ["stress.yz", 2],
  ["stress.mean", 4],
  ["stress.vonMises", Math.sqrt(9 + 3 * (1 + 4 + 9))],
] as const)("%s is worked out from the fields", (quantity, expected) => {
  const [displacement, flux] = [Float64Array.of(3, -4), Float64Array.of(1, 2)];
  const fields = { displacement, flux, pressure: Float64Array.of(7), stress: Float64Array.of(6, 3, 3, 1, 2, 3) };
  expect([...valuesOf(fields, 2, quantity).data]).toEqual([expect.closeTo(expected, 12)]);
});

test("a network is named after a colon, or is the first, and what a step lacks is refused", () => {
  const { step } = makeFullStep(SQUARE);
  const fields = fieldsOf(step);
  expect(valuesOf(fields, 2, "flux.y:b").data[0]).toBe(fields.flux.b[1]);
  expect(valuesOf(fields, 2, `pressure:${AWKWARD_NAME}`).data).toBe(fields.pressure[AWKWARD_NAME]);
  const { series } = new Model(SQUARE);
  series.add(fields, DEFAULTS);
  expect(series.quantity(DEFAULTS)).toBe(`pressure:${AWKWARD_NAME}`);
  expect(legendScale("flux.y:b", [0, 2e-9], "SI").title).toBe("Flux y, b (nm/s)");
  expect(legendScale("heatFlux", [0, 0.07], "SI").title).toBe("Heat flux (mW/m²)");

  expect(() => checkQuantity(fields, "pressure:c")).toThrow('has no "pressure:c"; did you mean "pressure:b"?');
  expect(() => checkQuantity({ ...fields, temperature: undefined }, "temperature")).toThrow('has no "temperature"');
  expect(() => checkSettings({ quantity: "temperature:b" })).toThrow("is unknown");
  const short = () => ({ ...fields, flux: { b: new Float64Array(3) } });
  expect(() => fieldsOf({ ...step, fields: short })).toThrow("flux:b: must have 4 values on this mesh, not 3");
});

test("the permeability factor has no unit, and a logarithmic scale", () => {
  const settings = { ...DEFAULTS, quantity: "permeabilityFactor" };
  const model = new Model(SQUARE);
  model.series.add({ ...makeFullStep(SQUARE).step.fields(), permeabilityFactor: Float64Array.of(0.25, 4) }, settings);
  const { values, range } = model.colouring(settings);
  expect([[...values.data], range]).toEqual(Array(2).fill([Math.log(0.25), Math.log(4)]));
  expect(legendScale("permeabilityFactor", [0.01, 0.1], "SI")).toEqual({
    title: "Permeability factor",
    range: [0.01, 0.1],
  });
  const ticks = (range) => ticksOf(range, 380, (text) => 7 * text.length, true);
  expect(ticks([0.25, 4]).map(({ label }) => label)).toEqual(["0.5", "1", "2"]);
  expect(ticks([0.25, 4])[1].place).toBeCloseTo(0.5, 12);
  expect(ticks([1e-4, 1]).map(({ label }) => label)).toEqual(["1e−4", "1e−3", "0.01", "0.1", "1"]);
});

test("a range skips unused points and values that are not finite, and always has a width", () => {
  const data = Float64Array.of(0, 5, NaN, Infinity, 7);
  expect(widened(EMPTY, { on: "points", data }, Uint8Array.of(0, 1, 1, 1, 1))).toEqual([5, 7]);
  expect([drawable(EMPTY), drawable([0, 0]), drawable([100, 100 + 1e-12])]).toEqual([
    [0, 1],
    [0, 1],
    [expect.closeTo(99), expect.closeTo(101)],
  ]);
});

test("the factor is round, and neither blows up rounding nor hides a large displacement", () => {
  expect([1e-3, 3e-3, 0, 1e-18, 0.3, 40].map((largest) => deformationFactor(largest, 1))).toEqual([
    50, 10, 1, 1, 1, 0.02,
  ]);
});

test("the legend's numbers are short, and its ticks round and apart", () => {
  expect(legendScale("displacement.x", [0, 2e-3], "SI")).toEqual({ title: "Displacement x (mm)", range: [0, 2] });
  expect(legendScale("pressure", [1070, 2000], "SI").title).toBe("Pressure (Pa)");
  expect(legendScale("stress.mean", [-3e7, 0], "SI").title).toBe("Mean total stress (MPa)");
  expect(legendScale("flux", [0, 1e-20], "SI")).toEqual({ title: "Flux (m/s)", range: [0, 1e-20] });
  const labels = (length: number) =>
    ticksOf([-0.13, 0.52], length, (text) => 7 * text.length).map(({ label }) => label);
  expect(labels(400)).toEqual(["−0.1", "0", "0.1", "0.2", "0.3", "0.4", "0.5"]);
  expect(labels(150)).toEqual(["0", "0.2", "0.4"]);
});

test.each([
  [{ edge: true }, 'settings.edge: unknown key; did you mean "edges"?'],
  [{ quantity: "presure" }, 'settings.quantity: "presure" is unknown; did you mean "pressure"?'],
  [{ range: [2, 1] }, "the lower one first, not [2, 1]"],
  [{ deformation: NaN }, 'settings.deformation: must be "auto" or a number from 0, not NaN'],
  [{ cut: { normal: [1, 0, 0] } }, "settings.cut.position: must be a number from 0 to 1, not undefined"],
  [{ markers: { well: [1] } }, "settings.markers.well: must be 2 or 3 numbers, not [1]"],
  [{ units: "mm" }, 'settings.units: must be "SI" or null, not "mm"'],
  [null, "settings: must be an object, not null"],
])("the settings %j are refused", (settings, message) => {
  expect(() => checkSettings(settings as never)).toThrow(message);
});

test("settings are copied, and undefined changes nothing", () => {
  const cut = { normal: [1, 0], position: 0.5 };
  const settings = changed(DEFAULTS, { cut, legend: undefined });
  cut.position = 1;
  expect(settings).toEqual({ ...DEFAULTS, cut: { normal: [1, 0], position: 0.5 } });
});
