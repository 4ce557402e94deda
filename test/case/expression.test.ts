import fc from "fast-check";
import jsep from "jsep";
import { describe, expect, test } from "vitest";
import { compileExpression } from "../../src/case/expression.js";
import { InputError } from "../../src/errors.js";
import { refusal } from "./example.js";

const valueOf = (text: string) => compileExpression(text, "source").at(2, 3, 5, 7);

describe("values at (2, 3, 5) and t = 7", () => {
  test.each([
    ["1000*x + 100*y + 10*z + t", 2357],
    ["1.5e-3 + .5 + 2. + 1E2", 102.5015],
    ["10 - 4 - 3", 3],
    ["24 / 4 / 3", 2],
    ["2^3^2", 512],
    ["-2^2", -4],
    ["(-2)^2", 4],
    ["2^-1", 0.5],
    ["2^-x^2", 1 / 16],
    ["2^-1 * 6", 3],
    ["3 * -x^2", -12],
    ["1 - -x + +y", 6],
    ["-sqrt(4)^2", -4],
    ["x + 1 < y * 2", 1],
    ["(x < 2) + 2*(x <= 2) + 4*(x > 2) + 8*(x >= 2) + 16*(x == 2) + 32*(x != 2)", 26],
    ["(x < y) + 2*(x <= y) + 4*(x > y) + 8*(x >= y) + 16*(x == y) + 32*(x != y)", 35],
    ["(0 < x) == (0 < y)", 1],
    ["x < y and y < z", 1],
    ["x and y", 1],
    ["x > y or 0", 0],
    ["1 or 1 and 0", 1],
    ["0 && 1 || x + 1 == 3", 1],
    ["not x == 3", 1],
    ["not 0 and 0", 0],
    ["!(x != 2) && !!y", 1],
    ["5 * (not(x > 2)) + max(0 or 0, -1)", 5],
    ["min(t, y, z) + 10 * max(x, y, t)", 73],
    ["sin(pi/6) + cos(pi) + tan(pi/4)", 0.5],
    ["log(exp(y)) + abs(-t) + tanh(log(x))", 10.6],
    [" x\n*\ty ", 6],
  ])("%j is %d", (text, expected) => expect(valueOf(text)).toBeCloseTo(expected, 12));

  test("a series of a thousand terms", () => expect(valueOf(Array(1000).fill("x").join("+"))).toBe(2000));
});

test.each([
  [3, false, false],
  ["2 * pi", false, false],
  ["-sin(z)", true, false],
  ["min(1, 2, t)", false, true],
  ["x * t", true, true],
  [() => 1, true, true],
])("%s varies in space: %s, in time: %s", (expression, variesInSpace, variesInTime) => {
  expect(compileExpression(expression, "source")).toMatchObject({ variesInSpace, variesInTime });
});

test.each([
  ["", "empty"],
  ["1 +", "column 4: expected a number"],
  ["(1 + x", 'column 7: expected an operator or ")"'],
  ["1 + x)", "column 6: expected an operator"],
  ["2 x", "column 3: expected an operator"],
  ["2x", 'column 2: a product needs "*"'],
  ["x(1)", "x is not a function"],
  ["1,5", "column 2"],
  ["1.2.3", "malformed number"],
  ["1e", "malformed number"],
  ["x ** 2", 'column 3: write a power with "^"'],
  ["x % 2", 'unknown operator "%"'],
  ["x & y", 'unknown operator "&"'],
  ["x and", "column 6: expected a number"],
  ["x and or y", 'column 7: expected a number, a name or "(" but found "or"'],
  ["x andy", "column 3: expected an operator"],
  ["2 * not x", "needs brackets"],
  ["x ? 1 : 2", "column 3"],
  ["x = 1", 'column 3: expected an operator but found "="; a comparison is written "=="'],
  ["x!", "column 2"],
  ["x;", "column 2"],
  ["[1]", "column 1"],
  ["'1'", "column 1"],
  ["true", 'unknown name "true"'],
  ["Math.sin(x)", "column 5"],
  ["constructor(1)", 'unknown function "constructor"'],
  ["1 + sqr(x)", 'column 5: unknown function "sqr"; did you mean "sqrt"?'],
  ["T", 'did you mean "t"?'],
  ["sin", "sin is a function"],
  ["sin(1, 2)", "one argument"],
  ["min(1)", "two or more"],
  ["min(1 2)", "column 7"],
  ["0 < x < 1", "cannot be chained"],
  ["0 == x < 1", "cannot be chained"],
  ["−1", '"−" is not a plain ASCII character'],
  ["1/0", "Infinity, not a finite number"],
])("%j is refused", async (text, cause) => {
  const message = await refusal(() => compileExpression(text, "source"));
  expect(message).toMatch(/^source: /);
  expect(message).toContain(cause);
});

test("tables are called like functions", async () => {
  const compile = (text: string) => compileExpression(text, "source", new Map([["load", (value) => 10 * value]]));
  expect(compile("1 + load(t - 1)").at(2, 3, 5, 7)).toBe(61);
  expect(compile("load(z)")).toMatchObject({ variesInSpace: true, variesInTime: false });
  expect(await refusal(() => compile("laod(t)"))).toContain('did you mean "load"?');
  expect(await refusal(() => compile("2 * load"))).toContain("write load(…)");
  expect(await refusal(() => compile("load(x, t)"))).toContain("one argument");
});

test("huge formulas are refused before they overflow the stack", async () => {
  expect(await refusal(() => valueOf("(".repeat(20_000)))).toContain("nested");
  expect(await refusal(() => valueOf("!".repeat(20_000)))).toContain("nested");
  expect(await refusal(() => valueOf("x+".repeat(40_000) + "x"))).toContain("operations");
  expect(await refusal(() => valueOf("1".repeat(200_000)))).toContain("limit of 100,000");
});

test("a value that is not finite names its place, point and time", async () => {
  expect(await refusal(() => valueOf("x / (t - 7)"))).toContain(
    "source: the value at (2, 3, 5) and t = 7 is Infinity, not a finite number. Keep divisors from 0",
  );
  const forgetsToReturn = (() => {}) as () => number;
  expect(await refusal(() => compileExpression(forgetsToReturn, "source").at(0, 0, 0, 0))).toContain("is undefined");
});

test("any text gives a number or an InputError", () => {
  const piece = fc.constantFrom(
    ..."x t 1 2.5 e . + - * / ^ ( ) , < = ! ? [ ' sin min pi and or not && ||".split(" "),
    " ",
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 10 }), (pieces) => {
      try {
        return Number.isFinite(valueOf(pieces.join("")));
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { numRuns: 5000 },
  );
});

test("jsep keeps JavaScript's grammar for its other users", () => {
  valueOf("1 + 2^3");
  expect(jsep("1 + 2^3")).toMatchObject({ operator: "^", left: { operator: "+" } });
});
