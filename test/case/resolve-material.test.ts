import { expect, test } from "vitest";
import { type MaterialValues, resolveMaterial } from "../../src/case/material.js";

const flow = { alpha: 0.9, storage: 0.25, permeability: [6, 6, 3, 0, 0, 0], viscosity: 3 };
const resolve = (values: Partial<MaterialValues>) =>
  resolveMaterial({ ...flow, ...values }, (cause, key) => {
    throw new Error(`${key ?? "material"}: ${cause}`);
  });

test.each([
  { young: 5.5, poisson: 0.375, storage: undefined, biotModulus: 4 },
  { lambda: 6, mu: 2 },
])("converts %j", (values) => {
  expect(resolve(values)).toMatchObject({ lambda: 6, mu: 2, alpha: 0.9, storage: 0.25, mobility: [2, 2, 1, 0, 0, 0] });
});

test("refuses values that do not fit together", () => {
  expect(() => resolve({ lambda: -2, mu: 3 })).toThrow("lambda: the bulk modulus");
  expect(() => resolve({ lambda: 1, mu: 1, viscosity: 1e-320 })).toThrow("its mobility works out to Infinity");
});
