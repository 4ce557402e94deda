import type { VectorKernel } from "../vector-kernel.js";
import { Block, Lanes } from "./lanes.js";
import type { Machine, Program } from "./machine.js";
import { JOB, RESULT_BYTES_PER_PART, RESULTS } from "./protocol.js";
import { advance, type Code, i32, loopWhile, type Routine } from "./wasm.js";

/** Where in a job the numbers stand, behind the words: the vectors' bytes, a part's bytes, the vectors' addresses. */
const NUMBERS = 64;
/** Sums move into f64 after this many bytes, so that their rounding does not grow with the length. */
const STRETCH = 1024;

const F64 = new Lanes("f64");

function write(routine: Routine, lanes: Lanes, kernel: VectorKernel): Code {
  const prologue = new Block(routine, lanes);
  const offset = prologue.variable(i32.times(routine.part, routine.argument(1)), "i32");
  const end = prologue.hold(i32.min(routine.argument(0), i32.plus(offset.get, routine.argument(1))), "i32");
  const bases = kernel.vectors.map((_, k) => prologue.hold(routine.argument(2 + k), "i32"));
  const entryOf = (name: string): Code => i32.plus(bases[kernel.vectors.indexOf(name)], offset.get);
  const numbers = new Map(
    [...kernel.scalars, ...kernel.constants].map((name, k) => [
      name,
      prologue.hold(lanes.loadSplat(routine.job, NUMBERS + k * lanes.bytes)),
    ]),
  );
  const totals = kernel.sum.map(() => prologue.variable(F64.constant(0)));

  const stretch = new Block(routine, lanes);
  const stretchEnd = stretch.hold(i32.min(end, i32.plus(offset.get, i32.of(STRETCH))), "i32");
  const sums = kernel.sum.map(() => stretch.variable(lanes.constant(0)));

  const body = new Block(routine, lanes);
  const values = body.evaluate(
    [...kernel.set, ...kernel.sum].map(([, value]) => value),
    (name) => numbers.get(name) ?? lanes.load(entryOf(name)),
  );
  const results = i32.times(routine.part, i32.of(RESULT_BYTES_PER_PART));
  return [
    prologue.code,
    loopWhile(
      i32.below(offset.get, end),
      stretch.code,
      loopWhile(
        i32.below(offset.get, stretchEnd),
        body.code,
        kernel.set.map(([name], k) => lanes.store(entryOf(name), 0, values[k])),
        sums.map((sum, k) => sum.set(lanes.apply("plus", sum.get, values[kernel.set.length + k]))),
        advance(offset, 16),
      ),
      totals.map((total, k) => total.set(F64.apply("plus", total.get, lanes.widen(sums[k].get)))),
    ),
    totals.map((total, k) => F64.store(results, RESULTS + 16 * k, total.get)),
  ];
}

/** A vector kernel's pass over the entries, on the CPU. */
export class VectorPass {
  private readonly program: Program;

  constructor(
    private readonly machine: Machine,
    private readonly lanes: Lanes,
    private readonly kernel: VectorKernel,
  ) {
    this.program = machine.program(`${kernel.name}_${lanes.precision}`, (routine) => write(routine, lanes, kernel));
  }

  /** Runs on vectors of that many bytes, reading scalars and constants from `numbers` and storing the sums there. */
  run(addresses: readonly number[], bytes: number, numbers: Record<string, number>): void {
    const { machine, lanes, kernel } = this;
    const { heap } = machine;
    let slot = (JOB + NUMBERS) / lanes.bytes;
    for (const name of kernel.scalars) heap[lanes.precision][slot++] = numbers[name];
    for (const name of kernel.constants) heap[lanes.precision][slot++] = numbers[name];

    const parts = machine.partsFor((bytes / 8) * addresses.length);
    machine.execute(this.program, parts, [bytes, 64 * Math.ceil(bytes / parts / 64), ...addresses]);

    kernel.sum.forEach(([name], k) => {
      let total = 0;
      for (let part = 0; part < parts; part++) {
        const at = (RESULTS + part * RESULT_BYTES_PER_PART) / 8 + 2 * k;
        total += heap.f64[at] + heap.f64[at + 1];
      }
      numbers[name] = total;
    });
  }
}
