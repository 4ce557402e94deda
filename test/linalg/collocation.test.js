import { expect, test } from "vitest";
import {
  gaussNodes,
  lagrangeDerivatives,
  lagrangeIntegrals,
  lobattoIIIC,
  radauIIA,
} from "../../src/linalg/collocation.js";

const distance = (x, y) => Math.max(...x.flat().map((entry, k) => Math.abs(entry - y.flat()[k])));
const moment = (weights, nodes, power) => weights.reduce((sum, weight, j) => sum + weight * nodes[j] ** power, 0);
/** The first power that the weights do not integrate from 0 to t. */
function orderOf(weights, nodes, t) {
  let power = 0;
  while (Math.abs(moment(weights, nodes, power) - t ** (power + 1) / (power + 1)) < 1e-14 && power < 20) power++;
  return power;
}

test("three stages give the known tableaux", () => {
  const w = Math.sqrt(6);
  const radau = [
    [(88 - 7 * w) / 360, (296 - 169 * w) / 1800, (-2 + 3 * w) / 225],
    [(296 + 169 * w) / 1800, (88 + 7 * w) / 360, (-2 - 3 * w) / 225],
    [(16 - w) / 36, (16 + w) / 36, 1 / 9],
  ];
  const lobatto = [
    [1 / 6, -1 / 3, 1 / 6],
    [1 / 6, 5 / 12, -1 / 12],
    [1 / 6, 2 / 3, 1 / 6],
  ];
  expect(distance(radau, radauIIA(3).a)).toBeLessThan(1e-15);
  expect(distance([(4 - w) / 10, (4 + w) / 10, 1], radauIIA(3).c)).toBeLessThan(1e-15);
  expect(distance(lobatto, lobattoIIIC(3).a)).toBeLessThan(1e-15);
  expect(radauIIA(1)).toEqual({ a: [[1]], b: [1], c: [1] });
});

test.each([2, 3, 4, 5, 7])("%i stages have their orders and stage orders, and end on the last stage", (s) => {
  for (const [{ a, b, c }, order, stageOrder] of [
    [radauIIA(s), 2 * s - 1, s],
    [lobattoIIIC(s), 2 * s - 2, s - 1],
  ]) {
    expect(c).toEqual(c.toSorted((x, y) => x - y));
    expect(orderOf(b, c, 1)).toBe(order);
    expect(Math.min(...a.map((row, i) => orderOf(row, c, c[i])))).toBe(stageOrder);
    expect(distance(b, a.at(-1))).toBeLessThan(1e-14);
  }
  const nodes = gaussNodes(s);
  expect(orderOf(lagrangeIntegrals(nodes, 1), nodes, 1)).toBe(2 * s);
  for (const t of [0.3, nodes[0]])
    expect(moment(lagrangeDerivatives(nodes, t), nodes, s - 1)).toBeCloseTo((s - 1) * t ** (s - 2), 12);
});
