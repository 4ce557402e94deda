import type { Precision } from "../backend.js";
import { type Expr, type Operation, schedule, shareCommon } from "../expr.js";
import { TRANSCENDENTAL } from "./transcendental.js";
import { type Code, type Local, memoryOffset, type Routine, simd, when } from "./wasm.js";

const OPCODES = {
  f32: { plus: 228, minus: 229, times: 230, over: 231, min: 232, max: 233, negate: 225, sqrt: 227, above: 68 },
  f64: { plus: 240, minus: 241, times: 242, over: 243, min: 244, max: 245, negate: 237, sqrt: 239, above: 74 },
};
const [CONSTANT, SHUFFLE, AND, BITSELECT, PROMOTE_LOW] = [12, 13, 78, 82, 95];
/** Opcodes by the number of bytes moved. */
const LOAD: Record<number, number> = { 4: 92, 8: 93, 16: 0 };
const LOAD_SPLAT: Record<number, number> = { 4: 9, 8: 10 };
const LOAD_LANE: Record<number, number> = { 4: 86, 8: 87 };
const STORE_LANE: Record<number, number> = { 4: 90, 8: 91 };
const STORE = 11;

/** The 128-bit SIMD instructions of one precision: four f32 lanes or two f64 lanes. */
export class Lanes {
  /** Per number. */
  readonly bytes: number;
  readonly count: number;

  constructor(readonly precision: Precision) {
    this.bytes = precision === "f32" ? 4 : 8;
    this.count = 16 / this.bytes;
  }

  constant(value: number): Code {
    const lanes = this.precision === "f32" ? new Float32Array(4) : new Float64Array(2);
    return [simd(CONSTANT), [...new Uint8Array(lanes.fill(value).buffer)]];
  }

  apply(operation: Exclude<Operation, keyof typeof TRANSCENDENTAL>, ...operands: Code[]): Code {
    const opcodes = OPCODES[this.precision];
    if (operation !== "ifPositive") return simd(opcodes[operation], operands);
    const [test, then, otherwise] = operands;
    return simd(BITSELECT, then, otherwise, simd(opcodes.above, test, this.constant(0)));
  }

  /** Loads the first `count` lanes, and zeros into the rest. */
  load(address: Code, offset = 0, count = this.count): Code {
    return [simd(LOAD[count * this.bytes], address), memoryOffset(offset)];
  }

  loadSplat(address: Code, offset = 0): Code {
    return [simd(LOAD_SPLAT[this.bytes], address), memoryOffset(offset)];
  }

  loadLane(address: Code, offset: number, into: Code, lane: number): Code {
    return [simd(LOAD_LANE[this.bytes], address, into), memoryOffset(offset), lane];
  }

  /** Stores the first `count` lanes. */
  store(address: Code, offset: number, value: Code, count = this.count): Code {
    if (count === this.count) return [simd(STORE, address, value), memoryOffset(offset)];
    return [simd(STORE_LANE[count * this.bytes], address, value), memoryOffset(offset), 0];
  }

  /** Picks lanes from a (numbered first) and b. */
  shuffle(a: Code, b: Code, picks: readonly number[]): Code {
    const bytesOf = (lane: number): number[] => Array.from({ length: this.bytes }, (_, k) => lane * this.bytes + k);
    return [simd(SHUFFLE, a, b), picks.map(bytesOf)];
  }

  /** Zeroes all but the first `count` lanes. */
  keep(value: Code, count: number): Code {
    if (count >= this.count) return value;
    const mask = Array.from({ length: 16 }, (_, k) => (k < count * this.bytes ? 0xff : 0));
    return simd(AND, value, [simd(CONSTANT), mask]);
  }

  /** Two f64 lanes with the same total as the given lanes. */
  widen(value: Code): Code {
    if (this.precision === "f64") return value;
    const high = this.shuffle(value, value, [2, 3, 2, 3]);
    return simd(OPCODES.f64.plus, simd(PROMOTE_LOW, value), simd(PROMOTE_LOW, high));
  }
}

/**
 * V8 reorders a long basic block breadth first, and then spills most of its values. Branches that are always taken
 * keep it to the order in which the form was written; runs of this length made the P2 elasticity kernel 1.8 times as fast.
 */
const RUN = 64;

/** Straight-line SIMD code in the making, in which every value has a local of its own. */
export class Block {
  readonly code: Code[] = [];

  constructor(
    private readonly routine: Routine,
    readonly lanes: Lanes,
  ) {}

  /** Computes a value now, and returns the code that fetches it. */
  hold(value: Code, type: "v128" | "i32" = "v128"): Code {
    return this.variable(value, type).get;
  }

  variable(value: Code, type: "v128" | "i32" = "v128"): Local {
    const local = this.routine.local(type);
    this.code.push(local.set(value));
    return local;
  }

  /** Computes expressions lane by lane, fetching each input by its name wherever it is used. */
  evaluate(results: readonly Expr[], input: (label: string) => Code): Code[] {
    const shared = shareCommon(results);
    const values = new Map<Expr, Code>();
    const statements: Code[] = [];
    const hold = (value: Code): Code => {
      const local = this.routine.local("v128");
      statements.push(local.set(value));
      return local.get;
    };
    for (const node of schedule(shared)) {
      if (node.kind === "input") values.set(node, input(node.label!));
      else if (node.kind === "constant") values.set(node, this.lanes.constant(node.value!));
      else {
        const { kind } = node;
        const operands = node.operands.map((operand) => values.get(operand)!);
        if (kind === "exp" || kind === "log")
          values.set(node, hold(TRANSCENDENTAL[kind](this.lanes, operands[0], hold)));
        else values.set(node, hold(this.lanes.apply(kind, ...operands)));
      }
    }
    if (statements.length <= RUN) this.code.push(statements);
    else {
      // The job's address is never 0, but the compiler cannot know.
      for (let k = 0; k < statements.length; k += RUN)
        this.code.push(when(this.routine.job, statements.slice(k, k + RUN)));
    }
    return shared.map((result) => this.hold(values.get(result)!));
  }

  /** Transposes a square of `lanes.count` registers. */
  transpose(rows: readonly Code[]): Code[] {
    const mix = (a: Code, b: Code, picks: number[]): Code => this.hold(this.lanes.shuffle(a, b, picks));
    const [a, b, c, d] = rows;
    if (rows.length === 2) return [mix(a, b, [0, 2]), mix(a, b, [1, 3])];
    const pairs = [
      [0, 4, 1, 5],
      [2, 6, 3, 7],
    ].map((picks) => [mix(a, b, picks), mix(c, d, picks)]);
    return pairs.flatMap(([ab, cd]) => [mix(ab, cd, [0, 1, 4, 5]), mix(ab, cd, [2, 3, 6, 7])]);
  }
}
