import { expect } from "vitest";

/** The largest difference, relative to the largest expected value. */
export function relativeError(actual: ArrayLike<number>, expected: ArrayLike<number>): number {
  expect(actual.length).toBe(expected.length);
  const differences = Array.from(expected, (value, i) => Math.abs(actual[i] - value));
  return Math.max(...differences) / Math.max(...Array.from(expected, Math.abs));
}

/** The orders of convergence between errors whose step is halved from each to the next. */
export function observedOrders(errors: readonly number[]): number[] {
  return errors.slice(1).map((error, k) => Math.log2(errors[k] / error));
}

/** Asserts that every halving shows that order, within 0.1 unless told otherwise. */
export function expectOrder(errors: readonly number[], order: number, within = 0.1): void {
  const orders = observedOrders(errors);
  const deviation = Math.max(...orders.map((observed) => Math.abs(observed - order)));
  expect(orders).not.toEqual([]);
  expect(deviation, `errors ${errors.join(", ")} have orders ${orders.join(", ")}`).toBeLessThanOrEqual(within);
}

/** A run's messages but for the advice on overshoot, which coarse meshes under sudden loads rightly get. */
export function besidesOvershoot(messages: readonly string[]): string[] {
  return messages.filter((message) => !message.includes("may overshoot"));
}

/** Asserts that a value is within a share of the expected one. */
export function expectNear(found: number, expected: number, share: number): void {
  expect(Math.abs(found / expected - 1), `${found} against ${expected}`).toBeLessThanOrEqual(share);
}

/** Asserts that each value is within a distance of the expected one. */
export function expectWithin(found: ArrayLike<number>, expected: ArrayLike<number>, distance: number): void {
  const largest = relativeError(found, expected) * Math.max(...Array.from(expected, Math.abs));
  expect(largest, `${Array.from(found)} against ${Array.from(expected)}`).toBeLessThanOrEqual(distance);
}
