import type { Operator } from "./formula-parser.js";

export type Evaluate = (x: number, y: number, z: number, t: number) => number;

/** A part of a formula, whose value is not checked. */
export interface Term {
  evaluate: Evaluate;
  variesInSpace: boolean;
  variesInTime: boolean;
}

/** One closure per operator, so that the engine compiles the arithmetic inline. */
export const OPERATORS: Record<Operator, (a: Evaluate, b: Evaluate) => Evaluate> = {
  "+": (a, b) => (x, y, z, t) => a(x, y, z, t) + b(x, y, z, t),
  "-": (a, b) => (x, y, z, t) => a(x, y, z, t) - b(x, y, z, t),
  "*": (a, b) => (x, y, z, t) => a(x, y, z, t) * b(x, y, z, t),
  "/": (a, b) => (x, y, z, t) => a(x, y, z, t) / b(x, y, z, t),
  "^": (a, b) => (x, y, z, t) => a(x, y, z, t) ** b(x, y, z, t),
  "<": (a, b) => (x, y, z, t) => Number(a(x, y, z, t) < b(x, y, z, t)),
  "<=": (a, b) => (x, y, z, t) => Number(a(x, y, z, t) <= b(x, y, z, t)),
  ">": (a, b) => (x, y, z, t) => Number(a(x, y, z, t) > b(x, y, z, t)),
  ">=": (a, b) => (x, y, z, t) => Number(a(x, y, z, t) >= b(x, y, z, t)),
  "==": (a, b) => (x, y, z, t) => Number(a(x, y, z, t) === b(x, y, z, t)),
  "!=": (a, b) => (x, y, z, t) => Number(a(x, y, z, t) !== b(x, y, z, t)),
  and: (a, b) => (x, y, z, t) => (a(x, y, z, t) && b(x, y, z, t) ? 1 : 0),
  or: (a, b) => (x, y, z, t) => (a(x, y, z, t) || b(x, y, z, t) ? 1 : 0),
};

export function constant(value: number): Term {
  return { evaluate: () => value, variesInSpace: false, variesInTime: false };
}

export function isConstant(term: Term): boolean {
  return !term.variesInSpace && !term.variesInTime;
}

/** An operation on `operands`, folded into a constant if they all are. */
export function combine(operands: Term[], evaluate: Evaluate): Term {
  if (operands.every(isConstant)) return constant(evaluate(0, 0, 0, 0));
  return {
    evaluate,
    variesInSpace: operands.some((operand) => operand.variesInSpace),
    variesInTime: operands.some((operand) => operand.variesInTime),
  };
}

export function apply(operation: (value: number) => number, operand: Term): Term {
  const { evaluate } = operand;
  return combine([operand], (x, y, z, t) => operation(evaluate(x, y, z, t)));
}

export function extreme(pick: (a: number, b: number) => number, operands: Term[]): Term {
  const [first, ...others] = operands.map((operand) => operand.evaluate);
  return combine(operands, (x, y, z, t) => {
    let value = first(x, y, z, t);
    for (const other of others) value = pick(value, other(x, y, z, t));
    return value;
  });
}
