// Kernels on several stacked scalar fields, made of kernels on one. A cell's local nodes go field after field.
import { Expr, sum } from "../expr.js";
import type { ElementKernel, ElementShape, Entries } from "../operators.js";
import { entriesOf } from "./entries.js";

type Nodal = readonly Expr[][];

const repeated = ({ nodes, components }: ElementShape, count: number): ElementShape => ({
  nodes: count * nodes,
  components,
});
const plus = (a: Nodal, b: Nodal): Expr[][] => a.map((node, i) => node.map((value, c) => value.plus(b[i][c])));
const times = (a: Nodal, factor: Expr | number): Expr[][] => a.map((node) => node.map((value) => value.times(factor)));

function fieldsIn(input: Nodal, { nodes }: ElementShape): Nodal[] {
  return Array.from({ length: input.length / nodes }, (_, field) => input.slice(field * nodes, (field + 1) * nodes));
}

/** A kernel's part in a matrix of kernels. */
export interface Block {
  kernel: ElementKernel;
  /** One field for a block on the diagonal, or two for a symmetric pair of blocks. */
  fields: readonly [number] | readonly [number, number];
  /** Whether it acts on the difference of the two, and takes from the one what it gives to the other. */
  isExchange?: boolean;
}

/** Gives each block the geometry and its own coefficients. */
function withData(blocks: readonly Block[], data: readonly Expr[]): (Block & { own: Expr[] })[] {
  const rest = [...data];
  const geometry = rest.splice(0, blocks[0].kernel.geometry.length);
  return blocks.map((block) => ({ ...block, own: [...geometry, ...rest.splice(0, block.kernel.coefficients.length)] }));
}

function blockEntries(blocks: readonly Block[], data: readonly Expr[]): Entries {
  const { nodes } = blocks[0].kernel.input;
  const parts = withData(blocks, data).map((block) => ({ ...block, entry: entriesOf(block.kernel, block.own) }));
  return (i, c, j, e) => {
    const [row, column] = [Math.floor(i / nodes), Math.floor(j / nodes)];
    return sum(
      parts.flatMap(({ fields, isExchange, entry }) => {
        if (!fields.includes(row) || !fields.includes(column)) return [];
        const sign = row === column ? Number(isExchange === true || fields.length === 1) : isExchange ? -1 : 1;
        return [entry(i % nodes, c, j % nodes, e).times(sign)];
      }),
    );
  };
}

/** The sum of some blocks, on `count` fields. Its coefficients are theirs, block after block. */
export function blockKernel(count: number, blocks: readonly Block[]): ElementKernel {
  const [{ kernel: first }] = blocks;
  const label = ({ kernel, fields, isExchange }: Block, k: number): string =>
    (kernel.name === blocks[k - 1]?.kernel.name ? "" : `${kernel.name}_`) + fields.join(isExchange ? "to" : "by");
  return {
    name: `stack${count}_${blocks.map(label).join("_")}`,
    input: repeated(first.input, count),
    output: repeated(first.output, count),
    geometry: first.geometry,
    coefficients: blocks.flatMap(({ kernel, fields }) =>
      kernel.coefficients.map((name) => [name, ...fields].join("_")),
    ),
    ...(first.entries && { entries: (data) => blockEntries(blocks, data) }),
    body(input, data) {
      const x = fieldsIn(input, first.input);
      const y = x.map((field) => times(field, 0));
      for (const { kernel, fields, isExchange, own } of withData(blocks, data)) {
        const [i, j = i] = fields;
        // On the difference, equal pressures cancel exactly, however large they are.
        const toFirst = kernel.body(isExchange ? plus(x[i], times(x[j], -1)) : x[j], own);
        y[i] = plus(y[i], toFirst);
        if (i !== j) y[j] = plus(y[j], isExchange ? times(toFirst, -1) : kernel.body(x[i], own));
      }
      return y.flat();
    },
  };
}

/** What a kernel with one coefficient shares with its versions that have that coefficient once for each field. */
function perField(kernel: ElementKernel, count: number): ElementKernel {
  const coefficients = Array.from({ length: count }, (_, field) => `${kernel.coefficients[0]}_${field}`);
  return { ...kernel, name: `stack${count}_${kernel.name}`, coefficients, entries: undefined };
}

/** y_j = c_j K x, with one application of K. */
export function columnKernel(kernel: ElementKernel, count: number): ElementKernel {
  return {
    ...perField(kernel, count),
    output: repeated(kernel.output, count),
    body(input, data) {
      const common = kernel.body(input, [...data.slice(0, -count), Expr.of(1)]);
      return data.slice(-count).flatMap((coefficient) => times(common, coefficient));
    },
  };
}

/** y = K Σ c_j x_j */
export function rowKernel(kernel: ElementKernel, count: number): ElementKernel {
  return {
    ...perField(kernel, count),
    input: repeated(kernel.input, count),
    body(input, data) {
      const terms = fieldsIn(input, kernel.input).map((field, j) => times(field, data.at(j - count)!));
      return kernel.body(terms.reduce(plus), [...data.slice(0, -count), Expr.of(1)]);
    },
  };
}
