import { InputError } from "../errors.js";
import { formulaError, parseFormula, type Formula, type Operator } from "./formula-parser.js";
import type { Expression } from "./types.js";
import { show, suggest } from "./wording.js";

/** An expression, ready to evaluate. The flags let callers evaluate it once instead of at every point or step. */
export interface SpaceTimeFunction {
  /** Throws an `InputError` if the value is not a finite number. */
  at: Evaluate;
  readonly variesInSpace: boolean;
  readonly variesInTime: boolean;
}

/** Compiles the expressions of one case, which may call its tables. */
export type Compile = (expression: Expression, place: string) => SpaceTimeFunction;

type Evaluate = (x: number, y: number, z: number, t: number) => number;

/** A part of a formula, whose value is not checked. */
interface Term {
  evaluate: Evaluate;
  variesInSpace: boolean;
  variesInTime: boolean;
}

/** A sum of n terms is a tree n deep, and evaluating it takes as many stack frames. */
const MAX_DEPTH = 2000;

const NAMES = new Map<string, Term>([
  ["x", { evaluate: (x) => x, variesInSpace: true, variesInTime: false }],
  ["y", { evaluate: (_x, y) => y, variesInSpace: true, variesInTime: false }],
  ["z", { evaluate: (_x, _y, z) => z, variesInSpace: true, variesInTime: false }],
  ["t", { evaluate: (_x, _y, _z, t) => t, variesInSpace: false, variesInTime: true }],
  ["pi", constant(Math.PI)],
]);
const FUNCTIONS = ["sin", "cos", "tan", "exp", "log", "sqrt", "abs", "tanh", "min", "max"] as const;
const MATH: Record<(typeof FUNCTIONS)[number], (...values: number[]) => number> = Math;

/** One closure per operator, so that the engine compiles the arithmetic inline. */
const OPERATORS: Record<Operator, (a: Evaluate, b: Evaluate) => Evaluate> = {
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
};

/** @param place The key path that errors name, such as `boundaries[0].pressure`. */
export function compileExpression(expression: Expression, place: string): SpaceTimeFunction {
  const term = toTerm(expression, place);
  const { evaluate, variesInSpace, variesInTime } = term;
  if (isConstant(term)) {
    const value = evaluate(0, 0, 0, 0);
    if (Number.isFinite(value)) return { at: evaluate, variesInSpace, variesInTime };
    throw new InputError(place, `the value is ${value}, not a finite number`);
  }
  const at: Evaluate = (x, y, z, t) => {
    const value = evaluate(x, y, z, t);
    if (Number.isFinite(value)) return value;
    throw new InputError(place, `the value at (${x}, ${y}, ${z}) and t = ${t} is ${show(value)}, not a finite number`);
  };
  return { at, variesInSpace, variesInTime };
}

function toTerm(expression: Expression, place: string): Term {
  if (typeof expression === "number") return constant(expression);
  if (typeof expression === "function") return { evaluate: expression, variesInSpace: true, variesInTime: true };
  return compileFormula(expression, place);
}

function compileFormula(text: string, place: string): Term {
  const fail = (index: number, cause: string): never => {
    throw formulaError(place, text, index, cause);
  };

  function compile(node: Formula, depth: number): Term {
    if (depth > MAX_DEPTH) throw new InputError(place, `the formula chains more than ${MAX_DEPTH} operations`);
    switch (node.type) {
      case "Literal":
        return constant(node.value);
      case "Identifier":
        return NAMES.get(node.name) ?? fail(node.index, describeUnknownName(node.name));
      case "Negation":
        return apply((value) => -value, compile(node.argument, depth + 1));
      case "BinaryExpression": {
        const left = compile(node.left, depth + 1);
        const right = compile(node.right, depth + 1);
        return combine([left, right], OPERATORS[node.operator](left.evaluate, right.evaluate));
      }
      case "CallExpression": {
        const name = FUNCTIONS.find((known) => known === node.name) ?? fail(node.index, describeUnknownCall(node.name));
        const terms = node.arguments.map((argument) => compile(argument, depth + 1));
        if (name === "min" || name === "max") {
          return terms.length >= 2
            ? extreme(MATH[name], terms)
            : fail(node.index, `${name} takes two or more arguments`);
        }
        return terms.length === 1 ? apply(MATH[name], terms[0]) : fail(node.index, `${name} takes one argument`);
      }
    }
  }

  return compile(parseFormula(text, place), 0);
}

function describeUnknownName(name: string): string {
  if (FUNCTIONS.some((known) => known === name)) return `${name} is a function; write ${name}(…)`;
  return `unknown name ${show(name)}; ${suggest(name, [...NAMES.keys()])}`;
}

function describeUnknownCall(name: string): string {
  if (NAMES.has(name)) return `${name} is not a function; a product needs "*"`;
  return `unknown function ${show(name)}; ${suggest(name, FUNCTIONS)}`;
}

function constant(value: number): Term {
  return { evaluate: () => value, variesInSpace: false, variesInTime: false };
}

function isConstant(term: Term): boolean {
  return !term.variesInSpace && !term.variesInTime;
}

/** An operation on `operands`, folded into a constant if they all are. */
function combine(operands: Term[], evaluate: Evaluate): Term {
  if (operands.every(isConstant)) return constant(evaluate(0, 0, 0, 0));
  return {
    evaluate,
    variesInSpace: operands.some((operand) => operand.variesInSpace),
    variesInTime: operands.some((operand) => operand.variesInTime),
  };
}

function apply(operation: (value: number) => number, operand: Term): Term {
  const { evaluate } = operand;
  return combine([operand], (x, y, z, t) => operation(evaluate(x, y, z, t)));
}

function extreme(pick: (a: number, b: number) => number, operands: Term[]): Term {
  const [first, ...others] = operands.map((operand) => operand.evaluate);
  return combine(operands, (x, y, z, t) => {
    let value = first(x, y, z, t);
    for (const other of others) value = pick(value, other(x, y, z, t));
    return value;
  });
}
