import { type Expr, type Operation, schedule, shareCommon } from "../expr.js";

/** Enough to pay for choosing each operation, and few enough for a kernel's values to stay in the cache. */
export const BATCH = 64;

type Loop = (to: Float64Array, a: Float64Array, b: Float64Array, c: Float64Array) => void;

/** A loop of its own for each operation, so that the engine compiles the arithmetic inline. */
// prettier-ignore
const LOOPS: Record<Operation, Loop> = {
  plus(to, a, b) { for (let i = 0; i < BATCH; i++) to[i] = a[i] + b[i]; },
  minus(to, a, b) { for (let i = 0; i < BATCH; i++) to[i] = a[i] - b[i]; },
  times(to, a, b) { for (let i = 0; i < BATCH; i++) to[i] = a[i] * b[i]; },
  over(to, a, b) { for (let i = 0; i < BATCH; i++) to[i] = a[i] / b[i]; },
  min(to, a, b) { for (let i = 0; i < BATCH; i++) to[i] = Math.min(a[i], b[i]); },
  max(to, a, b) { for (let i = 0; i < BATCH; i++) to[i] = Math.max(a[i], b[i]); },
  negate(to, a) { for (let i = 0; i < BATCH; i++) to[i] = -a[i]; },
  sqrt(to, a) { for (let i = 0; i < BATCH; i++) to[i] = Math.sqrt(a[i]); },
  exp(to, a) { for (let i = 0; i < BATCH; i++) to[i] = Math.exp(a[i]); },
  log(to, a) { for (let i = 0; i < BATCH; i++) to[i] = Math.log(a[i]); },
  ifPositive(to, a, b, c) { for (let i = 0; i < BATCH; i++) to[i] = a[i] > 0 ? b[i] : c[i]; },
};

/** Interprets expressions on a batch of values at a time: fill `inputs`, `run`, and read `outputs`. */
export class Batch {
  /** Only those that some result depends on. */
  readonly inputs = new Map<string, Float64Array>();
  readonly outputs: Float64Array[];
  private readonly steps: { loop: Loop; to: Float64Array; a: Float64Array; b: Float64Array; c: Float64Array }[] = [];

  constructor(expressions: readonly Expr[]) {
    const results = shareCommon(expressions);
    const values = new Map<Expr, Float64Array>();
    for (const node of schedule(results)) {
      const to = new Float64Array(BATCH).fill(node.value ?? 0);
      values.set(node, to);
      const [a, b = a, c = a] = node.operands.map((operand) => values.get(operand)!);
      if (node.kind === "input") this.inputs.set(node.label!, to);
      else if (node.kind !== "constant") this.steps.push({ loop: LOOPS[node.kind], to, a, b, c });
    }
    this.outputs = results.map((result) => values.get(result)!);
  }

  run(): void {
    for (const { loop, to, a, b, c } of this.steps) loop(to, a, b, c);
  }
}
