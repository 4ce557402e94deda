import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { Machine } from "../../kernels/cpu/machine.js";
import { download, openBackend, TARGETS, TARGETS_AND_THREADS, upload } from "../support/backends.js";
import { distortedBox, randomValues } from "../support/distorted-mesh.js";
import { FORMS, type OperatorPair } from "../support/reference-forms.js";
import { epsilonsOff } from "../support/reference-matrix.js";

/** An entry is a chain of about ten roundings, each of at most half an epsilon, here and in the reference. */
const EPSILONS = 8;

// The large boxes have enough cells to be cut into parts, and the flat ones enough facets.
const BOXES = [
  { dimension: 2, tiny: [3, 2], large: [21, 18], flat: [520, 1] },
  { dimension: 3, tiny: [2, 1, 1], large: [5, 5, 4], flat: [13, 12, 1] },
];

describe.each(BOXES)("in $dimension dimensions", ({ tiny, large, flat }) => {
  describe.each(Object.entries(FORMS))("%s", (name, pairOn) => {
    let small: OperatorPair, big: OperatorPair;
    beforeAll(() => {
      small = pairOn(distortedBox(tiny));
      big = pairOn(distortedBox(name === "facet mass" ? flat : large));
    });

    test.each(TARGETS)("has the reference's matrix on %s", async (target) => {
      const backend = await openBackend(target);
      const operator = backend.operator(small.operator);
      const [x, y] = [backend.vector(operator.columns), backend.vector(operator.rows)];
      const columns = Array.from({ length: operator.columns }, (_, j) => {
        const unit = new Float64Array(operator.columns).fill(1, j, j + 1);
        backend.write(x, unit);
        operator.apply(x, y);
        return download(backend, y);
      });
      const matrix = (await Promise.all(columns)).flat();
      expect(epsilonsOff(matrix, small.reference.dense(), backend.precision)).toBeLessThan(EPSILONS);
    });

    test.each(TARGETS_AND_THREADS)("has its scaled product on %s in %i part(s)", async (target, threads) => {
      const backend = await openBackend(target, threads);
      const operator = backend.operator(big.operator, -0.3);
      const jobs = vi.spyOn(Machine.prototype, "execute");
      onTestFinished(() => jobs.mockRestore());
      const x = randomValues(operator.columns, 2);
      const y = upload(backend, randomValues(operator.rows, 3));
      operator.apply(upload(backend, x), y);
      const error = epsilonsOff(await backend.read(y), big.reference.times(x, -0.3), backend.precision);
      expect(error).toBeLessThan(EPSILONS);
      expect(jobs.mock.calls.map(([, parts]) => parts)).toEqual(["f32", "f64"].includes(target) ? [threads] : []);
    });
  });
});

test.each(TARGETS)("a translation, however large, causes exactly no force on %s", async (target) => {
  const backend = await openBackend(target);
  const operator = backend.operator(FORMS["P2 elasticity"](distortedBox([2, 1, 1])).operator);
  const translation = Array.from({ length: operator.columns }, (_, i) => [1e6, -3.7e5, 0.1, 0][i % 4]);
  const force = backend.vector(operator.rows);
  operator.apply(upload(backend, translation), force);
  expect(Math.hypot(...(await backend.read(force)))).toBe(0);
});

test.each(["f32", "swiftshader", "llvmpipe"] as const)("the scale is applied before rounding on %s", async (target) => {
  const backend = await openBackend(target);
  const { operator: data, reference } = FORMS.diffusion(distortedBox([3, 2]));
  const belowF32 = data.coefficients.map((values) => values.map((value) => 1e-60 * value));
  const operator = backend.operator({ ...data, coefficients: belowF32 }, 1e60);
  const [x, y] = [randomValues(operator.columns, 2), backend.vector(operator.rows)];
  operator.apply(upload(backend, x), y);
  expect(epsilonsOff(await backend.read(y), reference.times(x), "f32")).toBeLessThan(EPSILONS);
});
