import { InputError } from "../errors.js";
import type { Parameters } from "./expression.js";
import { type Formula, formulaError, type Operator, parseFormula } from "./formula-parser.js";
import { OPERATORS } from "./terms.js";
import { alternatives, show, suggest } from "./wording.js";

/** Those that every device computes accurately. */
const FUNCTIONS = ["exp", "log", "sqrt", "abs", "tanh", "min", "max"] as const;
const MATH: Record<(typeof FUNCTIONS)[number], (...values: number[]) => number> = Math;
const NAMES = ["dilation", "pi"];

export type LawOperation = Operator | (typeof FUNCTIONS)[number] | "negate" | "not";

/** A formula in the dilation, with its constant parts worked out. */
export type LawTerm = number | "dilation" | { operation: LawOperation; operands: LawTerm[] };

/** The size of the numbers that a law may hold, since devices work in f32. */
export const LARGEST_IN_LAW = 1e30;
/** A law becomes straight code at each quadrature point, which must compile in a moment. */
const MOST_PARTS = 200;

function valueOf(operation: LawOperation, values: number[]): number {
  if (operation === "negate") return -values[0];
  if (operation === "not") return Number(!values[0]);
  const name = FUNCTIONS.find((known) => known === operation);
  if (name) return MATH[name](...values);
  const [left, right] = values.map((value) => () => value);
  return OPERATORS[operation as Operator](left, right)(0, 0, 0, 0);
}

function valueAtRest(term: LawTerm): number {
  if (typeof term === "object") return valueOf(term.operation, term.operands.map(valueAtRest));
  return term === "dilation" ? 0 : term;
}

/** Checks a law's formula, and gives its tree and its value at zero dilation. */
export function parseLawFormula(
  text: string,
  place: string,
  parameters: Parameters = new Map(),
): { term: LawTerm; atRest: number } {
  const fail = (index: number, cause: string): never => {
    throw formulaError(place, text, index, cause);
  };
  const inRange = (term: LawTerm): LawTerm => {
    if (typeof term !== "number" || Math.abs(term) <= LARGEST_IN_LAW) return term;
    throw new InputError(
      place,
      `a part of ${show(text)} is ${term}; a law's numbers must lie within ±${LARGEST_IN_LAW}`,
    );
  };
  const combine = (operation: LawOperation, nodes: Formula[]): LawTerm => {
    const operands = nodes.map(reduce);
    if (operands.every((operand) => typeof operand === "number")) return valueOf(operation, operands);
    return { operation, operands: operands.map(inRange) };
  };

  let parts = 0;
  function reduce(node: Formula): LawTerm {
    if (++parts > MOST_PARTS)
      throw new InputError(place, `a law may have at most ${MOST_PARTS} numbers, names and operations; simplify it`);
    switch (node.type) {
      case "Literal":
        return node.value;
      case "Identifier":
        if (node.name === "dilation") return node.name;
        if (node.name === "pi") return Math.PI;
        return parameters.get(node.name) ?? fail(node.index, describeUnknownName(node.name, parameters));
      case "Negation":
        return combine("negate", [node.argument]);
      case "Not":
        return combine("not", [node.argument]);
      case "BinaryExpression":
        return combine(node.operator, [node.left, node.right]);
      case "CallExpression": {
        const name = FUNCTIONS.find((known) => known === node.name) ?? fail(node.index, describeUnknownCall(node.name));
        const takesSeveral = name === "min" || name === "max";
        if (takesSeveral !== node.arguments.length > 1)
          fail(node.index, `${name} takes ${takesSeveral ? "two or more arguments" : "one argument"}`);
        return combine(name, node.arguments);
      }
    }
  }

  const term = inRange(reduce(parseFormula(text, place)));
  const atRest = valueAtRest(term);
  if (atRest > 0 && atRest <= LARGEST_IN_LAW) return { term, atRest };
  throw new InputError(
    place,
    `${show(text)} is ${atRest} at zero dilation; it multiplies the permeability, so it must be above 0 and at most ${LARGEST_IN_LAW}`,
  );
}

function describeUnknownName(name: string, parameters: Parameters): string {
  if (FUNCTIONS.some((known) => known === name)) return `${name} is a function; write ${name}(…)`;
  if (/^[xyzt]$/.test(name)) return `a permeability law depends on "dilation" alone, not on ${name}`;
  return `unknown name ${show(name)}; ${suggest(name, [...NAMES, ...parameters.keys()])}`;
}

function describeUnknownCall(name: string): string {
  if (NAMES.includes(name)) return `${name} is not a function; a product needs "*"`;
  return `a permeability law cannot call ${show(name)}, only ${alternatives(FUNCTIONS)}`;
}
