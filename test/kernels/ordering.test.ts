import { describe, expect, test } from "vitest";
import { vectorKernel } from "../../kernels/vector-kernel.js";
import { assemble } from "../../src/linalg/assembly.js";
import { assign, dot, update } from "../../src/linalg/vectors.js";
import { download, openBackend, TARGETS, upload } from "../support/backends.js";
import { distortedBox } from "../support/distorted-mesh.js";
import { FORMS } from "../support/reference-forms.js";

/** Doubles x, and adds `change` to the gate. */
const double = vectorKernel({
  name: "test_double",
  vectors: ["x"],
  scalars: ["open", "total"],
  constants: ["change"],
  each: ({ x }) => ({ set: { x: x.times(2) }, sum: { total: x } }),
  after: ({ open, change }) => ({ open: open.plus(change) }),
});

describe.each(TARGETS)("on %s", (target) => {
  test("writes, kernels and reads take effect in the order of the calls, awaited or not", async () => {
    const backend = await openBackend(target);
    const [x, y] = [upload(backend, [1, 2, 3]), backend.vector(3)];
    assign(backend, y, 2, x);
    const values = Float64Array.of(10, 20, 30);
    backend.write(x, values);
    values.fill(0);
    const first = download(backend, y);
    update(backend, y, 1, x);
    const second = download(backend, y);
    backend.write(y, values);
    expect(await Promise.all([first, second, download(backend, y)])).toEqual([
      [2, 4, 6],
      [12, 24, 36],
      [0, 0, 0],
    ]);
  });

  test("each of many kernels keeps its own constants, over several submissions", async () => {
    const backend = await openBackend(target);
    const [x, y] = [upload(backend, [1]), backend.vector(1)];
    for (let k = 1; k <= 1100; k++) update(backend, y, k, x);
    expect(await download(backend, y)).toEqual([(1100 * 1101) / 2]);
  });

  test("a kernel that shuts its own gate finishes, and is skipped from then on", async () => {
    const backend = await openBackend(target);
    const [x, gate] = [upload(backend, [1, 2]), backend.scalars(double.scalars)];
    backend.run(double, { x }, { change: 3 }, gate);
    backend.skipUnless(gate);
    for (let k = 0; k < 10; k++) backend.run(double, { x }, { change: -1 }, gate);
    expect(await backend.readScalars(gate)).toEqual({ open: 0, total: 24 });
    expect(await download(backend, x)).toEqual([16, 32]);

    backend.skipUnless(undefined);
    backend.run(double, { x }, { change: 0 }, gate);
    expect(await download(backend, x)).toEqual([32, 64]);
  });

  test.each([0, -1, 0.5])("a gate at %d decides for operators and sums too, but not for writes", async (change) => {
    const backend = await openBackend(target);
    const { operator: data } = FORMS.mass(distortedBox([2, 1]));
    const operators = [data, await assemble(await openBackend("f64"), data)].map((each) => backend.operator(each));
    const ones = new Array<number>(operators[0].rows).fill(1);
    const gate = backend.scalars(double.scalars);
    backend.run(double, { x: backend.vector(1) }, { change }, gate);

    backend.skipUnless(gate);
    const x = upload(backend, ones);
    for (const operator of operators) {
      const y = upload(backend, ones);
      operator.apply(x, y);
      expect((await download(backend, y)).every((value) => value === 1)).toBe(change <= 0);
    }
    expect(await dot(backend, x, x)).toBe(change > 0 ? ones.length : 0);
  });
});
