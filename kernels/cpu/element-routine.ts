import { Expr } from "../expr.js";
import { type ElementKernel, strideOf } from "../operators.js";
import { Block, type Lanes } from "./lanes.js";
import { SCRAP_BYTES, tableWord } from "./product.js";
import { advance, type Code, fillWithZeros, i32, loopWhile, type Routine } from "./wasm.js";

const range = (count: number): number[] => Array.from({ length: count }, (_, k) => k);

/** A node's components in a batch of cells, a cell to a lane, given the node's address in each cell. */
function gather(block: Block, addresses: readonly Code[], components: number): Code[] {
  const { lanes } = block;
  if (strideOf(components) < lanes.count) {
    return range(components).map((c) =>
      block.hold(
        addresses
          .slice(1)
          .reduce(
            (loaded, address, k) => lanes.loadLane(address, c * lanes.bytes, loaded, k + 1),
            lanes.load(addresses[0], c * lanes.bytes, 1),
          ),
      ),
    );
  }
  return range(Math.ceil(components / lanes.count)).flatMap((chunk) =>
    block.transpose(addresses.map((address) => block.hold(lanes.load(address, 16 * chunk)))),
  );
}

/** Adds to a node's components, one cell after the other, since cells of a batch may share the node. */
function scatter(block: Block, addresses: readonly Code[], components: readonly Code[]): void {
  const { lanes } = block;
  const count = Math.min(lanes.count, strideOf(components.length));
  for (const chunk of range(Math.ceil(components.length / lanes.count))) {
    const square = range(lanes.count).map((k) => components[chunk * lanes.count + k] ?? lanes.constant(0));
    block.transpose(square).forEach((value, lane) => {
      const total = lanes.apply("plus", lanes.load(addresses[lane], 16 * chunk, count), value);
      block.code.push(lanes.store(addresses[lane], 16 * chunk, total, count));
    });
  }
}

/**
 * The element loop, over batches of as many cells as there are lanes. A batch holds byte offsets into x and into y
 * per node and lane, then the per-cell data per lane. A part's row of the table holds where its batches start
 * and end, the offset and size of the stretch of y that it owns, and the offset of its scrap.
 */
export function elementRoutine(routine: Routine, lanes: Lanes, kernel: ElementKernel): Code {
  const { input, output } = kernel;
  const prologue = new Block(routine, lanes);
  const [x, y] = [0, 1].map((k) => prologue.hold(routine.argument(k), "i32"));
  const batch = prologue.variable(tableWord(routine, 0), "i32");
  const end = prologue.hold(tableWord(routine, 1), "i32");

  const body = new Block(routine, lanes);
  const addresses = (vector: Code, row: number): Code[] =>
    range(lanes.count).map((lane) =>
      body.hold(i32.plus(vector, i32.load(batch.get, 4 * (row * lanes.count + lane))), "i32"),
    );
  const inputs = new Map<string, Code>();
  const provide = (label: string, value: Code): Expr => (inputs.set(label, value), Expr.input(label));

  const nodal = range(input.nodes).map((node) => {
    const components = gather(body, addresses(x, node), input.components);
    return range(input.components).map((c) => provide(`x${node}_${c}`, components[c]));
  });
  const indexBytes = 4 * lanes.count * (input.nodes + output.nodes);
  const data = [...kernel.geometry, ...kernel.coefficients].map((label, k) =>
    provide(label, lanes.load(batch.get, indexBytes + 16 * k)),
  );
  const results = body.evaluate(kernel.body(nodal, data).flat(), (label) => inputs.get(label)!);
  for (const node of range(output.nodes)) {
    const components = results.slice(node * output.components, (node + 1) * output.components);
    scatter(body, addresses(y, input.nodes + node), components);
  }

  return [
    prologue.code,
    fillWithZeros(i32.plus(y, tableWord(routine, 2)), tableWord(routine, 3)),
    loopWhile(i32.below(batch.get, end), body.code, advance(batch, indexBytes + 16 * data.length)),
    // Behind a slice, the scrap is part of the whole vector.
    fillWithZeros(i32.plus(y, tableWord(routine, 4)), i32.of(SCRAP_BYTES)),
  ];
}
