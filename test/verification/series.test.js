// The series against the equations themselves, by finite differences. No solver takes part.
import { describe, expect, test } from "vitest";
import { barryMercer, cryer, mandel, terzaghi } from "../../examples/verification/series.js";

// No parameter is 0 or 1, or equal to another, so a misplaced one shows.
const material = { lambda: 1.7, mu: 1.1, alpha: 0.8, storage: 0.13, mobility: 0.6 };
const { lambda, mu, alpha, storage, mobility } = material;
const load = 2.3;
const well = { size: [1.3, 0.9], at: [0.4, 0.25], rate: 1.9, frequency: 14 };
const column = terzaghi(material, { height: 1.3, load });
const slab = mandel(material, { width: 1.3, force: 1.3 * load });
const ball = cryer(material, { radius: 1.3, load });
const square = barryMercer(material, { ...well, modes: 200 });

const sum = (values) => values.reduce((total, value) => total + value, 0);
const close = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));

/** Functions of place at one time, with derivatives by central differences of fourth order. */
function fieldsOf(series, time, dimension, step = 1e-3) {
  const at = series(time);
  const axes = [0, 1, 2].slice(0, dimension);
  const slope = (f, axis) => (point) => {
    const across = (reach) => f(point.with(axis, point[axis] + reach)) - f(point.with(axis, point[axis] - reach));
    return (8 * across(step) - across(2 * step)) / (12 * step);
  };
  const divergence = (component) => (point) => sum(axes.map((axis) => slope(component(axis), axis)(point)));
  const p = (point) => at(point).pressure;
  const u = (axis) => (point) => at(point).displacement[axis];
  const stress = (i, j) => (point) =>
    mu * (slope(u(i), j)(point) + slope(u(j), i)(point)) +
    (i === j ? lambda * divergence(u)(point) - alpha * p(point) : 0);
  const content = (point) => alpha * divergence(u)(point) + storage * p(point);
  return { axes, slope, divergence, p, u, stress, content };
}

describe.each([
  ["Terzaghi", column, [0.2, 0.7], 1e-3, 1e-5],
  ["Mandel", slab, [0.8, 0.3], 1e-3, 1e-5],
  ["Cryer", ball, [0.5, 0.3, 0.6], 1e-3, 1e-5],
  // Differences magnify the ripple of a series that is cut off, so they take longer steps here.
  ["Barry–Mercer", square, [0.8, 0.55], 0.02, 1e-2],
])("%s", (_, series, point, step, tolerance) => {
  const fieldsAt = (time) => fieldsOf(series, time, point.length, step);

  test.each([0.03, 0.15])("balances forces and fluid at t = %d", (time) => {
    const { axes, slope, divergence, p, stress } = fieldsAt(time);
    const push = Math.hypot(...axes.map((axis) => slope(p, axis)(point)));
    const imbalance = Math.hypot(...axes.map((i) => divergence((j) => stress(i, j))(point)));
    expect(imbalance / push).toBeLessThan(tolerance);

    const gain = (fieldsAt(time + 1e-5).content(point) - fieldsAt(time - 1e-5).content(point)) / 2e-5;
    const inflow = mobility * divergence((axis) => slope(p, axis))(point);
    expect(Math.abs(gain / inflow - 1)).toBeLessThan(tolerance);
  });

  test("starts without any fluid having moved", () => {
    expect([0, 1e-6].map((time) => fieldsAt(time).content(point))).toEqual(close([0, 0]));
    expect(series(1e-6)(point).pressure).toBeCloseTo(series(0)(point).pressure, 2);
  });
});

test("Terzaghi's top is loaded and drained, and its foot held and sealed", () => {
  const { p, u, slope, stress } = fieldsOf(column, 0.1, 2);
  const [top, foot] = [1.3, 0].map((y) => [0, y]);
  expect([p(top), stress(1, 1)(top), u(1)(foot), slope(p, 1)(foot)]).toEqual(close([0, -load, 0, 0]));
});

test("Mandel's side is free and drained, and its plate flat and under the force", () => {
  const { p, u, stress } = fieldsOf(slab, 0.1, 2);
  const side = [1.3, 0.4];
  expect([p(side), stress(0, 0)(side), stress(0, 1)(side), u(1)(side)]).toEqual(close([0, 0, 0, u(1)([0, 0.4])]));
  const pushes = Array.from({ length: 500 }, (_, k) => stress(1, 1)([(1.3 * (k + 0.5)) / 500, 0.4]));
  expect(sum(pushes) / 500).toBeCloseTo(-load, 5);
});

test("Cryer's surface is loaded and drained", () => {
  const { p, stress } = fieldsOf(ball, 0.1, 3);
  expect([p([0.3, 0.4, 1.2]), stress(2, 2)([0, 0, 1.3])]).toEqual(close([0, -load]));
});

test("Barry and Mercer's sides are drained and slide outwards, and the well gives its rate", () => {
  const { p, u, stress } = fieldsOf(square, 0.1, 2);
  for (const [axis, point] of [
    [0, [0, 0.3]],
    [0, [1.3, 0.3]],
    [1, [0.5, 0]],
    [1, [0.5, 0.9]],
  ]) {
    expect([p(point), u(1 - axis)(point), stress(axis, axis)(point)]).toEqual(close([0, 0, 0]));
  }
  const near = fieldsOf(square, 0.1, 2, 1e-5);
  const gradients = [-1e-3, 1e-3].map((offset) => near.slope(near.p, 0)([well.at[0] + offset, well.at[1]]));
  const outflow = (2 * Math.PI * 1e-3 * mobility * (gradients[0] - gradients[1])) / 2;
  expect(outflow).toBeCloseTo(well.rate * Math.sin(well.frequency * 0.1), 3);
});

test("in the end the solid carries the load alone", () => {
  const young = (4 * mu * (lambda + mu)) / (lambda + 2 * mu);
  const ends = [column(1e3)([0, 1]), slab(1e3)([0, 1]), ball(1e3)([0, 1, 0])];
  expect(ends.map(({ pressure }) => pressure)).toEqual(close([0, 0, 0]));
  const moduli = [lambda + 2 * mu, young, 3 * lambda + 2 * mu];
  expect(ends.map(({ displacement }) => displacement[1])).toEqual(close(moduli.map((modulus) => -load / modulus)));
});
