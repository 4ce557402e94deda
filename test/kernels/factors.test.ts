import { describe, expect, test } from "vitest";
import { SLICE_SPACING } from "../../kernels/backend.js";
import { diagonalKernel } from "../../kernels/forms/entries.js";
import { cellCountOf, type ElementOperator } from "../../kernels/operators.js";
import { Scope } from "../../kernels/scope.js";
import { vectorKernel } from "../../kernels/vector-kernel.js";
import { assemble } from "../../src/linalg/assembly.js";
import { EPSILON, openBackend, TARGETS, TARGETS_AND_THREADS, upload } from "../support/backends.js";
import { distortedBox, randomValues } from "../support/distorted-mesh.js";
import { FORMS } from "../support/reference-forms.js";

const square = vectorKernel({ name: "test_square", vectors: ["v"], each: ({ v }) => ({ set: { v: v.squared() } }) });

// An odd number of cells, so that the last batch has idle lanes in both precisions.
function withoutLastCell(data: ElementOperator): ElementOperator {
  const cells = cellCountOf(data.output);
  const nodes = { ...data.output, cellNodes: data.output.cellNodes.slice(0, -data.output.nodesPerCell) };
  const [geometry, ...coefficients] = [data.geometry, ...data.coefficients].map((a) => a.slice(0, -a.length / cells));
  return { ...data, input: nodes, output: nodes, geometry, coefficients };
}
const diffusion = withoutLastCell(FORMS.diffusion(distortedBox([21, 18])).operator);
const OPERATORS: Record<string, ElementOperator> = {
  diffusion,
  elasticity: withoutLastCell(FORMS["P2 elasticity"](distortedBox([3, 2])).operator),
  "a kernel without input": {
    ...diffusion,
    kernel: diagonalKernel(diffusion.kernel),
    input: { nodeCount: 0, nodesPerCell: 0, cellNodes: new Uint32Array() },
  },
};

describe.each(Object.entries(OPERATORS))("factors on %s", (_, data) => {
  test.each(TARGETS_AND_THREADS)("follow their vector on %s in %i part(s)", async (target, threads) => {
    const backend = new Scope().backend(await openBackend(target, threads));
    const plain = await openBackend("plain");
    const values = Float64Array.from(randomValues(cellCountOf(data.output), 5));
    const factors = backend.slice(backend.vector(3 * SLICE_SPACING), SLICE_SPACING, values.length);
    const operator = backend.operator(data, -0.3, factors);
    const x = randomValues(operator.columns, 2);
    const [y, expected] = [backend.vector(operator.rows), plain.vector(operator.rows)];

    backend.write(factors, values);
    for (const power of [1, 2]) {
      operator.apply(upload(backend, x), y);
      backend.run(square, { v: factors });
      const coefficients = data.coefficients.map((c) => c.map((value, cell) => value * values[cell] ** power));
      plain.operator({ ...data, coefficients }, -0.3).apply(upload(plain, x), expected);
      const [got, wanted] = [await backend.read(y), await plain.read(expected)];
      const error = Math.max(...got.map((value, i) => Math.abs(value - wanted[i])));
      expect(error).toBeLessThan(8 * EPSILON[backend.precision] * Math.max(...wanted.map(Math.abs)));
    }
  });
});

test.each(TARGETS)("factors are refused unless there is a cell for each on %s", async (target) => {
  const backend = await openBackend(target);
  const matrix = await assemble(await openBackend("plain"), diffusion);
  for (const data of [diffusion, matrix]) expect(() => backend.operator(data, 1, backend.vector(3))).toThrow(/Factors/);
});
