import fc from "fast-check";
import { expect, test } from "vitest";
import { TextScanner } from "../../src/mesh/formats/text-scanner.js";

const scan = (text: string) => new TextScanner(Buffer.from(text), "f");

test.each([
  ...["-0", "+.5", "5.", "1E+3", "0.3", "1e22", "1e23", "9007199254740991", "9007199254740993", "0.9007199254740993"],
  ...["4.9e-324", "2.2250738585072011e-308", "1.7976931348623157e308", "0e999", `0.${"0".repeat(400)}1e401`],
])("%s is correctly rounded", (text) => {
  expect(scan(text).real()).toBe(Number(text));
});

test("any decimal is correctly rounded", () => {
  const digits = fc.stringMatching(/^[0-9]{1,11}$/);
  fc.assert(
    fc.property(fc.constantFrom("", "-"), digits, digits, fc.integer({ min: -35, max: 35 }), (sign, a, b, power) => {
      const text = `${sign}${a}.${b}e${power}`;
      return Object.is(scan(text).real(), Number(text));
    }),
    { numRuns: 20_000, seed: 1 },
  );
});

test.each(["", ".", "-", "e5", "1e", "1e+", "1.2.3", "0x10", "1-2", "Infinity"])("%j is not a number", (text) => {
  expect(() => scan(text).real()).toThrow("f:1: expected a number");
});

test.each(["", "-", "1.0", "1e3", "9007199254740993"])("%j is not a whole number", (text) => {
  expect(() => scan(text).integer()).toThrow("f:1: expected a whole number");
});
