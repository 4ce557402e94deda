import { expect, test } from "vitest";
import { checkCase, checkOpenCase } from "../../src/case/check.js";
import { compileExpression } from "../../src/case/expression.js";
import { applyOverride } from "../../src/io/overrides.js";
import { column } from "../case/example.js";

const material = { young: "stiff * 1e6", poisson: 0.2, alpha: 1, storage: 0, permeability: 1e-12, viscosity: 1e-3 };
const open = {
  ...column,
  parameters: { stiff: 3, e5: -2, b: 20 },
  materials: { default: { ...material, permeabilityLaw: "exp(b * dilation)" } },
  select: { regions: { low: "y < stiff" } },
  source: "2e5 + e5^2 - e5 + abs(b)",
};

test("every kind of formula gets the values, and a negative one stays one operand", () => {
  const { materials, select, source } = checkCase(open);
  expect(materials.default).toMatchObject({ young: 3e6, permeabilityLaw: "exp((20) * dilation)" });
  expect(select).toEqual({ regions: { low: "y < (3)" } });
  expect(compileExpression(source as string, "").at(0, 0, 0, 0)).toBe(200_026);
});

test("a loaded case stays open to other values", () => {
  const changed = applyOverride(checkOpenCase(open), "parameters.stiff=5");
  expect(checkCase(changed).materials.default.young).toBe(5e6);
});

test.each([
  ["parameters={t: 1}", 'parameters.t: "t" already has a meaning'],
  ["parameters={steady: 1}", 'parameters.steady: "steady" already has a meaning'],
  ["parameters={a-b: 1}", "parameters.a-b: formulas cannot use this name"],
  ["tables.b=[[0, 1]]", `parameters.b: "b" is a table's name too`],
  ["parameters.b=2*3", "parameters.b: must be a finite number"],
  ["parameters.stif=1", /no parameter "stif".*"stiff"/],
  ["source=b * stif", /^source: in "b \* stif" at column 5: unknown name "stif".*"stiff"/],
  ["select.regions.low=y < stif", /^select.regions.low: .*unknown name "stif".*"stiff"/],
  ["source=b(1)", "b is not a function"],
  ["parameters.stiff=-1", /^materials.default.young: must be/],
])("refuses %s", (override, message) => {
  expect(() => checkCase(applyOverride(open, override))).toThrow(message);
});
