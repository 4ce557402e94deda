import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { noise } from "../../src/linalg/arrays.js";
import { assemble } from "../../src/linalg/assembly.js";
import { SparseLu } from "../../src/linalg/direct/lu.js";
import { Gmres } from "../../src/linalg/gmres.js";
import { hostProducts } from "../../src/linalg/products.js";
import { SCALAR } from "../../src/linalg/sparse.js";
import { diagonalOperator } from "../../src/linalg/vectors.js";
import { download, openBackend, TARGETS, upload } from "../support/backends.js";
import { clampedBox, denseJudge, loadOn } from "./problem.js";

const times = hostProducts();
const distance = (x, y) => Math.max(...x.map((value, i) => Math.abs(value - y[i])));

function sparse(size, entries) {
  const rows = Array.from({ length: size }, () => []);
  for (const [i, j, value] of entries) rows[i].push([j, value]);
  let end = 0;
  return {
    ...SCALAR,
    rowCount: size,
    columnCount: size,
    rowStart: Uint32Array.of(0, ...rows.map((row) => (end += row.length))),
    column: Uint32Array.from(rows.flat(), ([j]) => j),
    values: Float64Array.from(rows.flat(), ([, value]) => value),
  };
}

/** Diffusion with a drift on n × n points. */
function drift(n) {
  return Array.from({ length: n * n }, (_, i) => [
    [i, i, 4],
    ...(i % n > 0
      ? [
          [i, i - 1, -1.5],
          [i - 1, i, -0.5],
        ]
      : []),
    ...(i >= n
      ? [
          [i, i - n, -1],
          [i - n, i, -1],
        ]
      : []),
  ]).flat();
}

describe("the sparse LU", () => {
  const recovers = (matrix) => {
    const x = noise(matrix.rowCount);
    return distance(new SparseLu(matrix).solve(times(matrix, x)), x);
  };

  test("solves a saddle point with local constraints and a mean value, in any units", () => {
    const [n, local] = [40, 300];
    const constraints = Array.from({ length: local }, (_, k) => [
      [k, 5 * k, 1],
      [k, 5 * k + 1, -2],
    ]).flat();
    for (let j = 0; j < n * n; j++) constraints.push([local, j, 1]);
    const entries = [
      ...drift(n),
      ...constraints.flatMap(([k, j, value]) => [
        [n * n + k, j, value],
        [j, n * n + k, value],
      ]),
    ];
    expect(recovers(sparse(n * n + local + 1, entries))).toBeLessThan(1e-10);
    const scaled = entries.map(([i, j, value]) => [i, j, value * (i < n * n ? 1e12 : 1e-15)]);
    expect(recovers(sparse(n * n + local + 1, scaled))).toBeLessThan(1e-10);
  });

  test("finds pivots anywhere off the diagonal", () => {
    const permutations = fc
      .integer({ min: 1, max: 150 })
      .chain((n) => fc.shuffledSubarray([...Array(n).keys()], { minLength: n }));
    fc.assert(
      fc.property(permutations, (order) => {
        const entries = order.flatMap((j, i) => [
          [i, j, 3],
          [i, (7 * i) % order.length, 1],
          [i, order[i >> 1], -1],
        ]);
        expect(recovers(sparse(order.length, entries))).toBeLessThan(1e-12);
      }),
      { seed: 1 },
    );
  });

  test("takes blocks, and leaves fixed entries out", async () => {
    const body = clampedBox([3, 2, 2], "P2/P1");
    const lu = new SparseLu(await assemble(await openBackend("f64"), body.definite.operator), { free: body.free });
    const b = loadOn(body, 1).map((value, i) => (body.free[i] ? value : 100));
    const x = lu.solve(Float64Array.from(b));
    expect(denseJudge(body)(b, x).error).toBeLessThan(1e-11);
    expect(x.filter((value, i) => !body.free[i] && value !== 0)).toHaveLength(0);
  });

  test("fills in as n log n on a grid", () => {
    const [small, large] = [32, 128].map((n) => new SparseLu(sparse(n * n, drift(n))).size / (n * n));
    expect(large / small).toBeLessThan(2);
  });

  test("refuses a singular matrix", () => {
    const repeated = [...drift(10), [100, 3, 1], [3, 100, 1], [101, 3, 2], [3, 101, 2]];
    expect(() => new SparseLu(sparse(102, repeated), { label: "step's" })).toThrow(/The step's system is singular/);
  });
});

describe.each(TARGETS)("GMRES on %s", (target) => {
  async function solve(matrix, load, relative) {
    const backend = await openBackend(target);
    const jacobi = diagonalOperator(
      backend,
      upload(
        backend,
        load.map(() => 0.25),
      ),
    );
    const gmres = new Gmres(backend, backend.operator(matrix), jacobi, { label: "test", maximumIterations: 200 }, 8);
    const x = backend.vector(load.length);
    const { iterations } = await gmres.apply(upload(backend, load), x, { relative, absolute: 0 });
    return { iterations, x: Float64Array.from(await download(backend, x)) };
  }

  test("reaches its residual through restarts, and takes no step for no load", async () => {
    const [matrix, load, relative] = [sparse(36, drift(6)), noise(36), target === "f64" ? 1e-12 : 1e-5];
    const { iterations, x } = await solve(matrix, load, relative);
    expect(iterations).toBeGreaterThan(8);
    expect(distance(times(matrix, x), load)).toBeLessThan(relative * Math.hypot(...load));
    expect(await solve(matrix, new Float64Array(36), relative)).toEqual({ iterations: 0, x: new Float64Array(36) });
  });

  test("says when it cannot", async () => {
    const shift = sparse(
      20,
      Array.from({ length: 20 }, (_, i) => [(i + 1) % 20, i, 1]),
    );
    await expect(solve(shift, new Float64Array(20).fill(1, 0, 1), 1e-5)).rejects.toThrow(
      /test solver did not converge/,
    );
  });
});
