import { InputError } from "../errors.js";
import { MAX_FORMULA_DEPTH } from "../limits.js";
import { formulaError, KEYWORDS, parseFormula, type Formula } from "./formula-parser.js";
import { apply, combine, constant, type Evaluate, extreme, isConstant, OPERATORS, type Term } from "./terms.js";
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

/** Name → a function of one argument that formulas may call. */
export type Tables = ReadonlyMap<string, (argument: number) => number>;

/** Name → a constant of the case. */
export type Parameters = ReadonlyMap<string, number>;

/** Gives an operator's meaning, for the compiled operands of its node. */
export type Operate = (node: Formula & { type: "BinaryExpression" }, left: Evaluate, right: Evaluate) => Evaluate;

export const operateExactly: Operate = ({ operator }, left, right) => OPERATORS[operator](left, right);

const NAMES = new Map<string, Term>([
  ["x", { evaluate: (x) => x, variesInSpace: true, variesInTime: false }],
  ["y", { evaluate: (_x, y) => y, variesInSpace: true, variesInTime: false }],
  ["z", { evaluate: (_x, _y, z) => z, variesInSpace: true, variesInTime: false }],
  ["t", { evaluate: (_x, _y, _z, t) => t, variesInSpace: false, variesInTime: true }],
  ["pi", constant(Math.PI)],
]);
const FUNCTIONS = ["sin", "cos", "tan", "exp", "log", "sqrt", "abs", "tanh", "min", "max"] as const;
const MATH: Record<(typeof FUNCTIONS)[number], (...values: number[]) => number> = Math;

/** The words that mean something in every formula. */
const RESERVED_NAMES: readonly string[] = [...NAMES.keys(), ...FUNCTIONS, ...KEYWORDS];

export function checkFormulaName(name: string, place: string, of: "table" | "parameter", isTaken = false): void {
  if (!/^[a-z_]\w*$/i.test(name)) {
    const use = of === "table" ? "call" : "use";
    throw new InputError(
      place,
      `formulas cannot ${use} this name; use A to Z, a to z and "_", and digits after the first`,
    );
  }
  if (isTaken || RESERVED_NAMES.includes(name)) {
    throw new InputError(place, `${show(name)} already has a meaning in formulas; give the ${of} another name`);
  }
}

/** @param place The key path that errors name, such as `boundaries[0].pressure`. */
export function compileExpression(
  expression: Expression,
  place: string,
  tables: Tables = new Map(),
): SpaceTimeFunction {
  const term = toTerm(expression, place, tables);
  const { evaluate, variesInSpace, variesInTime } = term;
  if (isConstant(term)) {
    const value = evaluate(0, 0, 0, 0);
    if (Number.isFinite(value)) return { at: evaluate, variesInSpace, variesInTime };
    throw new InputError(place, `the value is ${value}, not a finite number`);
  }
  const at: Evaluate = (x, y, z, t) => {
    const value = evaluate(x, y, z, t);
    if (Number.isFinite(value)) return value;
    throw new InputError(
      place,
      `the value at ${variesInSpace ? `(${x}, ${y}, ${z}) and ` : ""}t = ${t} is ${show(value)}, not a finite number. Keep divisors from 0, and roots and logarithms from negative values, as with max(…)`,
    );
  };
  return { at, variesInSpace, variesInTime };
}

function toTerm(expression: Expression, place: string, tables: Tables): Term {
  if (typeof expression === "number") return constant(expression);
  if (typeof expression === "function") return { evaluate: expression, variesInSpace: true, variesInTime: true };
  return compileFormula(expression, place, tables);
}

export function compileFormula(
  text: string,
  place: string,
  tables: Tables,
  operate = operateExactly,
  parameters: Parameters = new Map(),
): Term {
  const callable = (): string[] => [...FUNCTIONS, ...tables.keys()];
  const fail = (index: number, cause: string): never => {
    throw formulaError(place, text, index, cause);
  };

  function compile(node: Formula, depth: number): Term {
    if (depth > MAX_FORMULA_DEPTH)
      throw new InputError(
        place,
        `the formula chains more than ${MAX_FORMULA_DEPTH} operations; group them in brackets`,
      );
    switch (node.type) {
      case "Literal":
        return constant(node.value);
      case "Identifier":
        if (parameters.has(node.name)) return constant(parameters.get(node.name)!);
        return NAMES.get(node.name) ?? fail(node.index, describeUnknownName(node.name, callable(), parameters));
      case "Negation":
        return apply((value) => -value, compile(node.argument, depth + 1));
      case "Not":
        return apply((value) => Number(!value), compile(node.argument, depth + 1));
      case "BinaryExpression": {
        const left = compile(node.left, depth + 1);
        const right = compile(node.right, depth + 1);
        return combine([left, right], operate(node, left.evaluate, right.evaluate));
      }
      case "CallExpression": {
        const { name } = node;
        if (!tables.has(name) && !FUNCTIONS.some((known) => known === name)) {
          fail(node.index, describeUnknownCall(name, callable(), parameters));
        }
        const operation = tables.get(name) ?? MATH[name as keyof typeof MATH];
        const terms = node.arguments.map((argument) => compile(argument, depth + 1));
        if (name === "min" || name === "max") {
          return terms.length >= 2
            ? extreme(MATH[name], terms)
            : fail(node.index, `${name} takes two or more arguments`);
        }
        return terms.length === 1 ? apply(operation, terms[0]) : fail(node.index, `${name} takes one argument`);
      }
    }
  }

  return compile(parseFormula(text, place), 0);
}

function describeUnknownName(name: string, callable: string[], parameters: Parameters): string {
  if (callable.includes(name)) return `${name} is a function; write ${name}(…)`;
  if (name === "dilation") return "only a material's permeabilityLaw, a factor on its permeability, may use dilation";
  return `unknown name ${show(name)}; ${suggest(name, [...NAMES.keys(), ...parameters.keys()])}`;
}

function describeUnknownCall(name: string, callable: string[], parameters: Parameters): string {
  if (NAMES.has(name) || parameters.has(name)) return `${name} is not a function; a product needs "*"`;
  return `unknown function ${show(name)}; ${suggest(name, callable)}`;
}
