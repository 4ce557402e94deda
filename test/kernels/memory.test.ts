import { describe, expect, test } from "vitest";
import { assign, dot } from "../../src/linalg/vectors.js";
import { download, openBackend, TARGETS, upload } from "../support/backends.js";
import { distortedBox, randomValues } from "../support/distorted-mesh.js";
import { FORMS } from "../support/reference-forms.js";

describe.each(TARGETS)("on %s", (target) => {
  test("work that was recorded before a release still sees the vector", async () => {
    const backend = await openBackend(target);
    const [x, y] = [upload(backend, [1, 2, 3]), backend.vector(3)];
    assign(backend, y, 2, x);
    x.release();
    upload(backend, [7, 7, 7]);
    expect(await download(backend, y)).toEqual([2, 4, 6]);
  });

  test("a vector in reused memory is zero, padding included", async () => {
    const backend = await openBackend(target);
    upload(backend, new Array(8).fill(5)).release();
    const x = backend.vector(5);
    expect(await dot(backend, x, x)).toBe(0);
  });

  test("released scalars are reused, and start at zero again", async () => {
    const backend = await openBackend(target);
    const x = upload(backend, [3]);
    expect(await dot(backend, x, x)).toBe(9);
    for (let k = 0; k < 1100; k++) backend.scalars(["a"]).release();
    expect(await backend.readScalars(backend.scalars(["a"]))).toEqual({ a: 0 });
  });

  test("making and releasing vectors and operators again and again takes no more memory than once", async () => {
    const backend = await openBackend(target);
    const { operator: data } = FORMS.diffusion(distortedBox([9, 8]));
    const round = async (): Promise<number[]> => {
      const operator = backend.operator(data);
      const [x, y] = [upload(backend, randomValues(operator.columns, 1)), backend.vector(operator.rows)];
      operator.apply(x, y);
      const values = await download(backend, y);
      for (const resource of [x, operator, y]) resource.release();
      return values;
    };
    const first = await round();
    await round();
    const { peakBytes } = backend.counters;
    for (let k = 0; k < 5; k++) expect(await round()).toEqual(first);
    expect(backend.counters.peakBytes).toBe(peakBytes);
  });

  test("an operator outlives the release of another on the same nodes", async () => {
    const backend = await openBackend(target);
    const { operator: data } = FORMS.diffusion(distortedBox([3, 2]));
    const [first, second] = [backend.operator(data), backend.operator(data)];
    const [x, y, z] = [1, 2, 3].map((seed) => upload(backend, randomValues(first.rows, seed)));
    first.apply(x, y);
    first.release();
    second.apply(x, z);
    expect(await download(backend, z)).toEqual(await download(backend, y));
  });

  test("vectors and operators survive the growth of the memory", async () => {
    const backend = await openBackend(target);
    const operator = backend.operator(FORMS.diffusion(distortedBox([3, 2])).operator);
    const [x, y, z] = [1, 2, 3].map((seed) => upload(backend, randomValues(operator.rows, seed)));
    operator.apply(x, y);
    backend.vector(2 ** 20);
    operator.apply(x, z);
    expect(await download(backend, z)).toEqual(await download(backend, y));
  });

  test("a second release does not free what has since taken the vector's place", async () => {
    const backend = await openBackend(target);
    const released = backend.vector(3);
    released.release();
    const successor = upload(backend, [1, 2, 3]);
    released.release();
    upload(backend, [7, 7, 7]);
    expect(await download(backend, successor)).toEqual([1, 2, 3]);
  });
});
