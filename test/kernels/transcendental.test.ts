import { expect, test } from "vitest";
import { LARGEST } from "../../kernels/expr.js";
import { vectorKernel } from "../../kernels/vector-kernel.js";
import { ADAPTERS, download, EPSILON, openBackend, type Target, TARGETS, upload } from "../support/backends.js";

// The lengths below are multiples of four, so there is no padding that would have to stay zero.
const KERNELS = {
  exp: vectorKernel({ name: "test_exp", vectors: ["v"], each: ({ v }) => ({ set: { v: v.exp() } }) }),
  log: vectorKernel({ name: "test_log", vectors: ["v"], each: ({ v }) => ({ set: { v: v.log() } }) }),
};

async function evaluate(target: Target, name: keyof typeof KERNELS, values: number[]) {
  const backend = await openBackend(target);
  const v = upload(backend, values);
  const x = await download(backend, v);
  backend.run(KERNELS[name], { v });
  return { x, y: await download(backend, v), epsilon: EPSILON[backend.precision] };
}

const spread = (half: number) => Array.from({ length: 2000 }, (_, k) => half * (k / 1000 - 1));
const EXPONENTS = [69, 1, 1e-4].flatMap(spread);
const isGpu = (target: Target) => ADAPTERS.some((name) => name === target);

// On a GPU, the bounds are those that WGSL promises.
test.each(TARGETS)("exp is right to a few roundings on %s", async (target) => {
  const { x, y, epsilon } = await evaluate(target, "exp", EXPONENTS);
  const allowed = (x: number) => epsilon * (isGpu(target) ? 3 + 2 * Math.abs(x) : 2);
  expect(Math.max(...x.map((x, i) => Math.abs(y[i] / Math.exp(x) - 1) / allowed(x)))).toBeLessThanOrEqual(1);
});

test.each(TARGETS)("log is right to a few roundings on %s", async (target) => {
  const { x, y, epsilon } = await evaluate(target, "log", EXPONENTS.map(Math.exp));
  const allowed = (x: number) =>
    isGpu(target) && x >= 0.5 && x <= 2 ? 2 ** -21 : 3 * epsilon * Math.abs(Math.log(x)) + Number.MIN_VALUE;
  expect(Math.max(...x.map((x, i) => Math.abs(y[i] - Math.log(x)) / allowed(x)))).toBeLessThanOrEqual(1);
});

test.each(TARGETS)("both saturate at extreme arguments on %s", async (target) => {
  const powers = await evaluate(target, "exp", [-3e38, -1000, 1000, 3e38]);
  [1 / LARGEST, 1 / LARGEST, LARGEST, LARGEST].forEach((limit, k) => expect(powers.y[k] / limit).toBeCloseTo(1, 4));
  const logarithms = await evaluate(target, "log", [-1, 0, 1e-44, 3e38]);
  [-1, -1, -1, 1].forEach((sign, k) => expect(logarithms.y[k]).toBeCloseTo(sign * Math.log(LARGEST), 4));
});
