import { expect, test } from "vitest";
import { quadrature } from "../../kernels/forms/quadrature.js";

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);

/** All lists of that many powers with that sum. Since Σ λ = 1, their monomials span the lower degrees too. */
function powers(count: number, total: number): number[][] {
  if (count === 1) return [[total]];
  return Array.from({ length: total + 1 }, (_, n) => powers(count - 1, total - n).map((rest) => [n, ...rest])).flat();
}

const CASES = [1, 2, 3].flatMap((d) => [0, 1, 2, 3, 4, 5, 6, 7, 8, 13].map((degree) => [d, degree]));

test.each([...CASES, [1, 60], [2, 30]])("in %i dimensions, degree %i is exact, inside and positive", (d, degree) => {
  const rule = quadrature(d, degree);
  expect(Math.min(...rule.flatMap(({ lambda, weight }) => [weight, ...lambda]))).toBeGreaterThan(0);
  expect(Math.max(...rule.map(({ lambda }) => Math.abs(lambda.reduce((a, b) => a + b) - 1)))).toBeLessThan(1e-15);
  const errors = powers(d + 1, degree).map((n) => {
    const exact = n.reduce((product, k) => product * factorial(k), factorial(d)) / factorial(d + degree);
    const terms = rule.map(({ lambda, weight }) => lambda.reduce((product, l, i) => product * l ** n[i], weight));
    return Math.abs(terms.reduce((a, b) => a + b) / exact - 1);
  });
  expect(Math.max(...errors)).toBeLessThan(1e-13);
});
