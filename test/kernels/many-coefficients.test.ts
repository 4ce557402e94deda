import { describe, expect, test } from "vitest";
import { sum } from "../../kernels/expr.js";
import { diagonalKernel, matrixKernel } from "../../kernels/forms/entries.js";
import type { ElementKernel, ElementOperator, NodeMap } from "../../kernels/operators.js";
import { ADAPTERS, EPSILON, openBackend, TARGETS_AND_THREADS, upload } from "../support/backends.js";
import { randomValues } from "../support/distorted-mesh.js";

const [FIELDS, CORNERS, CELLS] = [10, 4, 131];
const NODES = FIELDS * CORNERS;
const range = (length: number) => Array.from({ length }, (_, k) => k);
const NO_NODES = { nodeCount: 0, nodesPerCell: 0, cellNodes: new Uint32Array() };

/** Cells that share nodes with their neighbours. */
function chain(nodesPerCell: number): NodeMap {
  const cellNodes = Uint32Array.from(range(CELLS).flatMap((cell) => range(nodesPerCell).map((i) => 7 * cell + i)));
  return { nodeCount: cellNodes.at(-1)! + 1, nodesPerCell, cellNodes };
}

/** A mass matrix between each pair of stacked fields, each with its own coefficient. */
const kernel: ElementKernel = {
  name: "test_block_mass",
  input: { nodes: NODES, components: 1 },
  output: { nodes: NODES, components: 1 },
  geometry: [],
  coefficients: range(FIELDS ** 2).map((k) => `c${k}`),
  body(input, c) {
    const fields = range(FIELDS).map((j) => input.flat().slice(j * CORNERS, (j + 1) * CORNERS));
    const weighed = fields.map((p) => p.map((own) => own.plus(sum(p))));
    return range(FIELDS).flatMap((i) =>
      range(CORNERS).map((a) => [sum(weighed.map((p, j) => c[i * FIELDS + j].times(p[a])))]),
    );
  },
};
const coefficients = kernel.coefficients.map((_, k) => Float64Array.from(randomValues(CELLS, k + 1)));
const nodes = chain(NODES);
const x = randomValues(nodes.nodeCount, 200);
const entry = (cell: number, i: number, j: number) =>
  coefficients[Math.floor(i / CORNERS) * FIELDS + Math.floor(j / CORNERS)][cell] * ((i - j) % CORNERS ? 1 : 2);

const CASES = {
  product: {
    parts: { kernel, input: nodes, output: nodes },
    terms: (cell: number, i: number) => range(NODES).map((j) => entry(cell, i, j) * x[7 * cell + j]),
  },
  diagonal: {
    parts: { kernel: diagonalKernel(kernel), input: NO_NODES, output: nodes },
    terms: (cell: number, i: number) => [entry(cell, i, i)],
  },
  matrix: {
    parts: { kernel: matrixKernel(kernel), input: NO_NODES, output: chain(NODES ** 2) },
    terms: (cell: number, k: number) => [entry(cell, Math.floor(k / NODES), k % NODES)],
  },
  "long sum": {
    parts: {
      kernel: {
        ...kernel,
        name: "test_long_sum",
        output: { nodes: 1, components: 1 },
        body: (input, c) => [[sum([...c, ...c.map((value) => value.times(input[0][0]))])]],
      } satisfies ElementKernel,
      input: nodes,
      output: chain(1),
    },
    terms: (cell: number) => coefficients.flatMap((c) => [c[cell], c[cell] * x[7 * cell]]),
  },
};

describe.each(Object.entries(CASES))("a hundred coefficients in a %s", (name, { parts, terms }) => {
  const data: ElementOperator = { kind: "element", geometry: new Float64Array(), coefficients, ...parts };
  const { nodeCount, nodesPerCell, cellNodes } = data.output;
  const [expected, size] = [new Float64Array(nodeCount), new Float64Array(nodeCount).fill(1e-300)];
  cellNodes.forEach((node, k) => {
    for (const term of terms(Math.floor(k / nodesPerCell), k % nodesPerCell)) {
      expected[node] += term;
      size[node] += Math.abs(term);
    }
  });

  // Matrices are assembled on the host, and software adapters take many seconds to compile this one.
  const targets = TARGETS_AND_THREADS.filter(([target, threads]) =>
    name === "matrix" ? threads === 1 && !ADAPTERS.some((adapter) => adapter === target) : threads < 3,
  );
  test.each(targets)("on %s in %i part(s)", async (target, threads) => {
    const backend = await openBackend(target, threads);
    const operator = backend.operator(data);
    const y = backend.vector(operator.rows);
    operator.apply(upload(backend, x), y);
    const errors = (await backend.read(y)).map((value, i) => Math.abs(value - expected[i]) / size[i]);
    expect(Math.max(...errors) / EPSILON[backend.precision]).toBeLessThan(8);
  });
});
