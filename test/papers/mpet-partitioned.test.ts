// J. J. Lee, "Unconditionally stable second order convergent partitioned methods for multiple-network poroelasticity",
// arXiv:1901.06078. The rows of Table 1 are the paper's; the other figures come from an independent implementation.
import { simulate } from "porogpu";
import { describe, expect, test } from "vitest";
import { integral, normOfLinear } from "../../examples/papers/support/integrals.js";
import { distance, REFERENCE, SCHEMES, square } from "../../examples/papers/support/partitioned-problems.js";
import { expectNear, observedOrders } from "../simulate/measures.js";

const { monolithic, solidFirst, flowFirst } = SCHEMES;
const expectAllNear = (found: number[], expected: number[], share: number) =>
  expected.forEach((value, k) => expectNear(found[k], value, share));

describe("the errors in u, the total pressure and p", () => {
  test.each([
    [1, 8, [3.302e-1, 3.753e-2, 2.336e-1]],
    [1, 16, [8.49e-2, 8.657e-3, 1.176e-1]],
    [1, 32, [2.14e-2, 2.128e-3, 5.889e-2]],
    [2, 8, [3.252e-2, 3.546e-3, 1.833e-2]],
    [2, 16, [4.069e-3, 4.09e-4, 4.569e-3]],
    [3, 8, [2.731e-3, 2.07e-4, 1.312e-3]],
  ])("for k = %d and M = %d", async (k, cells, errors) => {
    expectAllNear((await square(flowFirst, { k, cells })).errors(), errors, 0.01);
  });

  test.each([monolithic, solidFirst])("are the same under %j", async (scheme) => {
    expectAllNear((await square(scheme, { cells: 8 })).errors(), [3.302e-1, 3.753e-2, 2.336e-1], 0.01);
  });

  test.each([
    [16, [3.195e-1, 3.898e-2, 1.865e-1]],
    [32, [7.7e-2, 8.856e-3, 1.059e-1]],
  ])("are Table 1's for M = %d on half that mesh, one step later, and with sin² t", async (M, errors) => {
    const printed = { cells: M / 2, steps: M / 2 + 1, end: 1 + 2 / M, swirl: (t) => Math.sin(t) ** 2 };
    expectAllNear((await square(flowFirst, printed)).errors(), errors, 0.005);
  });
});

describe("the errors in time", () => {
  const references = new Map();
  async function errorsOf(scheme, poisson: number) {
    const run = (scheme, steps) => square(scheme, { cells: 4, steps, poisson, exchange: 1, isRitz: true });
    if (!references.has(poisson)) references.set(poisson, await run(REFERENCE, 64));
    const errors = [];
    for (const steps of [32, 64, 128]) errors.push(distance(await run(scheme, steps), references.get(poisson)));
    return errors;
  }

  test.each([
    [monolithic, [2.81e-6, 7.03e-7, 1.75e-7]],
    [solidFirst, [1.687e-3, 8.335e-4, 4.142e-4]],
    [flowFirst, [3.011e-3, 1.49e-3, 7.41e-4]],
  ])("of %j at a Poisson ratio of 0.3, where only the coupled scheme has order 2", async (scheme, errors) => {
    expectAllNear(await errorsOf(scheme, 0.3), errors, 0.03);
  });

  test.each([
    [solidFirst, [2.79e-6, 6.97e-7, 1.74e-7]],
    [flowFirst, [2.89e-6, 7.46e-7, 1.98e-7]],
  ])("of %j at 0.49999, where the first order hides", async (scheme, errors) => {
    const found = await errorsOf(scheme, 0.49999);
    expectAllNear(found, errors, 0.03);
    expect(Math.min(...observedOrders(found))).toBeGreaterThan(1.85);
  });
});

describe.each([solidFirst, flowFirst])("from a rough pressure, %j", (scheme) => {
  const rough = (x: number, y: number) => Math.sin(1e3 * x + 777 * y * y) * Math.ceil(x * y * (1 - x) * (1 - y));
  async function stepsOf(poisson: number, storage: number, tau: number, count: number) {
    const steps = [];
    const problem = {
      mesh: { box: { size: [1, 1], cells: [4, 4] } },
      formulation: "total-pressure",
      materials: { default: { young: 1, poisson, alpha: 1, storage, permeability: 1, viscosity: 1 } },
      boundaries: [
        { on: ["xmin", "xmax"], displacement: [0, 0] },
        { on: ["xmin", "xmax", "ymin", "ymax"], pressure: 0 },
      ],
      initial: { pressure: rough },
      time: { end: count * tau, steps: count },
      scheme,
      solver: { tolerance: 1e-10 },
    };
    await simulate(problem, { precision: "f64", onNotice() {}, onStep: (step) => steps.push(step) });
    return steps;
  }

  test("keeps its form of the total pressure's equation", async () => {
    const [poisson, lambda, step] = [0.25, 0.4, 1e-4];
    const steps = await stepsOf(poisson, 1, 0.02, 6);
    const p = steps.map((step) => step.fields().pressure);
    for (let n = 1; n < steps.length; n++) {
      const borne = scheme === flowFirst ? p[n] : p[n].map((_, i) => p[n - 1][i] + p[1][i] - p[0][i]);
      const at = (x: number, y: number) => steps[n].sample([x, y]);
      const defect = integral(steps[n].mesh, ([x, y], linear) => {
        const across = (side: number) => at(x + side, y).displacement[0] + at(x, y + side).displacement[1];
        const dilation = (across(step) - across(-step)) / (2 * step);
        return (dilation + (at(x, y).totalPressure - linear((i) => borne[i])[0]) / lambda) * linear(Math.cos)[0];
      });
      expect(Math.abs(defect), `step ${n}`).toBeLessThan(1e-9);
    }
  });

  test.each([0.1, 0.3, 0.49999])("stays bounded at a Poisson ratio of %d", async (poisson) => {
    for (const storage of [0, 1]) {
      for (const tau of [1e-5, 1e-3, 0.1, 10, 1e3]) {
        const steps = await stepsOf(poisson, storage, tau, 40);
        const sizes = steps.map((step) => {
          const { pressure } = step.fields();
          return normOfLinear(step.mesh, (point) => pressure[point]);
        });
        expect(Math.max(...sizes.slice(20)), `${storage} ${tau}`).toBeLessThan(1.01 * Math.max(...sizes.slice(0, 20)));
      }
    }
  });
});
