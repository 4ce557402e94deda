/** What each operation means. The WGSL and WebAssembly emitters each have a table with the same keys. */
const MEANING = {
  plus: (a: number, b: number) => a + b,
  minus: (a: number, b: number) => a - b,
  times: (a: number, b: number) => a * b,
  over: (a: number, b: number) => a / b,
  min: (a: number, b: number) => Math.min(a, b),
  max: (a: number, b: number) => Math.max(a, b),
  negate: (a: number) => -a,
  sqrt: (a: number) => Math.sqrt(a),
  exp: (a: number) => Math.exp(a),
  log: (a: number) => Math.log(a),
  ifPositive: (test: number, then: number, otherwise: number) => (test > 0 ? then : otherwise),
};

/** Where results saturate, on every backend alike. It leaves f32 room for long sums of such numbers. */
export const LARGEST = 2 ** 100;

export type Operation = keyof typeof MEANING;
export type Operand = Expr | number;

/**
 * A node in a graph of arithmetic. Kernels are written once as functions on these, and each target
 * turns the graph into its own code. Constants fold as the graph is built, so zeros cost nothing.
 */
export class Expr {
  private static made = 0;
  /** The name of an input, or the name that emitted code gives to an intermediate value. */
  label?: string;
  /** When it was made, which is an order in which operands come first. */
  readonly serial = Expr.made++;

  private constructor(
    readonly kind: Operation | "input" | "constant",
    readonly operands: readonly Expr[] = [],
    readonly value?: number,
  ) {}

  static input(label: string): Expr {
    const input = new Expr("input");
    input.label = label;
    return input;
  }

  static of(operand: Operand): Expr {
    return typeof operand === "number" ? new Expr("constant", [], operand) : operand;
  }

  /** Applies an operation as given, folding only if every operand is constant. */
  static apply(operation: Operation, operands: readonly Expr[]): Expr {
    if (operands.some((operand) => operand.kind !== "constant")) return new Expr(operation, operands);
    const [a, b, c] = operands.map((operand) => operand.value!);
    return Expr.of(MEANING[operation](a, b, c));
  }

  plus(operand: Operand): Expr {
    const other = Expr.of(operand);
    if (this.value === 0) return other;
    if (other.value === 0) return this;
    if (other.kind === "negate") return this.minus(other.operands[0]);
    if (this.kind === "negate") return other.minus(this.operands[0]);
    return Expr.apply("plus", [this, other]);
  }

  minus(operand: Operand): Expr {
    const other = Expr.of(operand);
    if (other.value === 0) return this;
    if (this.value === 0 || other.kind === "negate") return this.plus(other.negate());
    return Expr.apply("minus", [this, other]);
  }

  times(operand: Operand): Expr {
    const other = Expr.of(operand);
    if (this.kind === "constant" && other.kind !== "constant") return other.times(this);
    if (other.value === 0) return other;
    if (other.value === 1) return this;
    if (other.value === -1) return this.negate();
    // Signs move outwards, where a sum absorbs them.
    if (this.kind === "negate") return this.operands[0].times(other).negate();
    if (other.kind === "negate") return this.times(other.operands[0]).negate();
    return Expr.apply("times", [this, other]);
  }

  /** The quotient by a positive number, and 0 otherwise: WGSL leaves division by zero undefined. */
  overPositive(divisor: Expr): Expr {
    return divisor.ifPositive(Expr.apply("over", [this, divisor.ifPositive(divisor, 1)]), 0);
  }

  negate(): Expr {
    return this.kind === "negate" ? this.operands[0] : Expr.apply("negate", [this]);
  }

  squared(): Expr {
    return this.times(this);
  }

  sqrt(): Expr {
    return Expr.apply("sqrt", [this]);
  }

  /** The result is kept between 1 / LARGEST and LARGEST, outside which the backends' own operation is undefined. */
  exp(): Expr {
    return Expr.apply("exp", [this.clamp(-Math.log(LARGEST), Math.log(LARGEST))]);
  }

  /** The argument is kept between 1 / LARGEST and LARGEST, for the same reason. */
  log(): Expr {
    return Expr.apply("log", [this.clamp(1 / LARGEST, LARGEST)]);
  }

  abs(): Expr {
    return this.max(this.negate());
  }

  clamp(least: Operand, most: Operand): Expr {
    return this.max(least).min(most);
  }

  min(other: Operand): Expr {
    return Expr.apply("min", [this, Expr.of(other)]);
  }

  max(other: Operand): Expr {
    return Expr.apply("max", [this, Expr.of(other)]);
  }

  ifPositive(then: Operand, otherwise: Operand): Expr {
    return Expr.apply("ifPositive", [this, Expr.of(then), Expr.of(otherwise)]);
  }

  /** Suggests a name for emitted code. The first suggestion stays. */
  named(label: string): Expr {
    this.label ??= label;
    return this;
  }
}

export function sum(terms: readonly Expr[]): Expr {
  return terms.reduce((total, term) => total.plus(term), Expr.of(0));
}

/** Every node that the results depend on, once, in the order in which they were made. */
export function schedule(results: readonly Expr[]): Expr[] {
  const ordered = new Set<Expr>();
  const visit = (node: Expr): void => {
    if (ordered.has(node)) return;
    for (const operand of node.operands) visit(operand);
    ordered.add(node);
  };
  results.forEach(visit);
  return [...ordered].sort((a, b) => a.serial - b.serial);
}

/** The same results, with equal subexpressions shared. */
export function shareCommon(results: readonly Expr[]): Expr[] {
  const byShape = new Map<string, Expr>();
  const shared = new Map<Expr, Expr>();
  for (const node of schedule(results)) {
    const { kind, label, value } = node;
    const operands: Expr[] = [];
    for (const operand of node.operands) operands.push(shared.get(operand)!);
    const [a, b, c] = [operands[0]?.serial, operands[1]?.serial, operands[2]?.serial];
    const commutes = kind === "plus" || kind === "times";
    const shape = kind === "input" ? label! : kind + (value ?? (commutes && a > b ? `${b} ${a}` : `${a} ${b} ${c}`));
    let twin = byShape.get(shape);
    if (!twin) byShape.set(shape, (twin = kind === "input" || kind === "constant" ? node : Expr.apply(kind, operands)));
    twin.label ??= label;
    shared.set(node, twin);
  }
  return results.map((result) => shared.get(result)!);
}

/** A function that computes small expressions in f64, given their inputs in the order of `labels`. Its next call reuses its result. */
export function interpreter(
  results: readonly Expr[],
  labels: readonly string[],
): (inputs: Float64Array) => Float64Array {
  const nodes = schedule(results);
  const values = Float64Array.from(nodes, (node) => node.value ?? 0);
  const inputs = nodes.flatMap((node, at) =>
    node.kind === "input" ? [{ at, from: labels.indexOf(node.label!) }] : [],
  );
  const steps = nodes.flatMap(({ kind, operands }, at) => {
    if (kind === "input" || kind === "constant") return [];
    const [a, b = a, c = a] = operands.map((operand) => nodes.indexOf(operand));
    return [{ at, a, b, c, meaning: MEANING[kind] }];
  });
  const places = results.map((result) => nodes.indexOf(result));
  const output = new Float64Array(places.length);
  return (given) => {
    for (const { at, from } of inputs) values[at] = given[from];
    for (const { at, a, b, c, meaning } of steps) values[at] = meaning(values[a], values[b], values[c]);
    for (let k = 0; k < places.length; k++) output[k] = values[places[k]];
    return output;
  };
}
