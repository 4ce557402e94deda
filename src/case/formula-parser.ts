import jsep from "jsep";
import { InputError } from "../errors.js";
import { LIMITS, MAX_FORMULA_NESTING, within } from "../limits.js";
import { show } from "./wording.js";

const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="] as const;
const INFIX_OPERATORS = ["+", "-", "*", "/", ...COMPARISONS] as const;
export type Comparison = (typeof COMPARISONS)[number];
export type Operator = (typeof INFIX_OPERATORS)[number] | "^" | "and" | "or";

export const KEYWORDS = ["and", "or", "not"];
const LOGICAL = { or: /or\b|\|\|/y, and: /and\b|&&/y, not: /not\b|!(?!=)/y };

/** The part of jsep's tree that formulas use. `index` is an offset into the text. */
export type Formula = { bracketed?: boolean } & (
  | { type: "Literal"; value: number }
  | { type: "Identifier"; name: string; index: number }
  | { type: "Negation" | "Not"; argument: Formula }
  | { type: "BinaryExpression"; operator: Operator; left: Formula; right: Formula }
  | { type: "CallExpression"; name: string; index: number; arguments: Formula[] }
);

/** jsep exports its parser class but declares no type for it. */
interface JsepParser {
  index: number;
  readonly expr: string;
  readonly char: string;
  throwError(message: string): never;
  gobbleSpaces(): void;
  gobbleBinaryExpression(): Formula;
  gobbleBinaryOp(): string | false;
  gobbleToken(): Formula;
  gobbleNumericLiteral(): Formula;
  gobbleIdentifier(): { name: string };
}
const { Jsep } = jsep as unknown as { Jsep: new (text: string) => JsepParser };

/**
 * jsep reads numbers, names and infix operators. Operands are read here, because in JavaScript's grammar a sign binds
 * tighter than any operator and much else is an operand. So is the logic, since `not` binds looser than a comparison.
 * A subclass leaves jsep's global tables as they are.
 */
class FormulaParser extends Jsep {
  private nesting = 0;

  constructor(
    text: string,
    private readonly place: string,
  ) {
    super(text);
  }

  readAll(): Formula {
    const formula = this.readExpression();
    if (this.index < this.expr.length) this.expected("an operator");
    return formula;
  }

  /** Only jsep's number reader gets here; its own messages speak of JavaScript. */
  override throwError(): never {
    return this.fail(/[a-df-z]/i.test(this.char) ? 'a product needs "*"' : "malformed number");
  }

  override gobbleBinaryOp(): string | false {
    const operator = super.gobbleBinaryOp();
    if (operator === false || (INFIX_OPERATORS as readonly string[]).includes(operator)) return operator;
    this.index -= operator.length;
    if (operator === "&&" || operator === "||") return false;
    return this.fail(operator === "**" ? 'write a power with "^", not "**"' : `unknown operator "${operator}"`);
  }

  override gobbleToken(): Formula {
    return this.nested(() => this.readSignedPower());
  }

  private nested(read: () => Formula): Formula {
    if (++this.nesting > MAX_FORMULA_NESTING)
      this.fail(`nested more than ${MAX_FORMULA_NESTING} deep; leave out needless brackets`);
    const operand = read();
    this.nesting--;
    return operand;
  }

  private readSignedPower(): Formula {
    if (this.accept("-")) return { type: "Negation", argument: this.gobbleToken() };
    if (this.accept("+")) return this.gobbleToken();
    const left = this.readAtom();
    return this.accept("^") ? { type: "BinaryExpression", operator: "^", left, right: this.gobbleToken() } : left;
  }

  private readAtom(): Formula {
    if (this.accept("(")) {
      const inner = this.readExpression();
      if (!this.accept(")")) this.expected('an operator or ")"');
      return { ...inner, bracketed: true };
    }
    if (/^\.?\d/.test(this.expr.slice(this.index, this.index + 2))) return this.gobbleNumericLiteral();
    if (!/[a-z_]/i.test(this.char)) this.expected('a number, a name or "("');
    const { index } = this;
    const { name } = this.gobbleIdentifier();
    if (name === "not") this.fail('after an operator, "not …" needs brackets around it', index);
    if (KEYWORDS.includes(name)) this.fail(`expected a number, a name or "(" but found "${name}"`, index);
    if (!this.accept("(")) return { type: "Identifier", name, index };
    const list = [this.readExpression()];
    while (this.accept(",")) list.push(this.readExpression());
    if (!this.accept(")")) this.expected('an operator, "," or ")"');
    return { type: "CallExpression", name, index, arguments: list };
  }

  private readExpression(): Formula {
    return this.readChain("or", () => this.readChain("and", () => this.readNegated()));
  }

  private readChain(operator: "and" | "or", readOperand: () => Formula): Formula {
    let left = readOperand();
    while (this.acceptLogical(operator)) left = { type: "BinaryExpression", operator, left, right: readOperand() };
    return left;
  }

  private readNegated(): Formula {
    if (!this.acceptLogical("not")) return this.readComparison();
    return { type: "Not", argument: this.nested(() => this.readNegated()) };
  }

  private readComparison(): Formula {
    const { index } = this;
    const formula = this.gobbleBinaryExpression();
    // Read from the left, `0 < x < 1` would silently mean `x <= 0`.
    if (isOpenComparison(formula) && (isOpenComparison(formula.left) || isOpenComparison(formula.right))) {
      this.fail("comparisons cannot be chained; join them, as in 0 < x and x < 1", index);
    }
    return formula;
  }

  private accept(symbol: string): boolean {
    this.gobbleSpaces();
    if (this.char !== symbol) return false;
    this.index++;
    return true;
  }

  private acceptLogical(word: keyof typeof LOGICAL): boolean {
    this.gobbleSpaces();
    const pattern = LOGICAL[word];
    pattern.lastIndex = this.index;
    if (!pattern.test(this.expr)) return false;
    this.index = pattern.lastIndex;
    return true;
  }

  private expected(what: string): never {
    if (this.char === "=") this.fail('expected an operator but found "="; a comparison is written "=="');
    return this.fail(`expected ${what} but found ${this.char === "" ? "the end" : show(this.char)}`);
  }

  private fail(cause: string, index = this.index): never {
    throw formulaError(this.place, this.expr, index, cause);
  }
}

function isOpenComparison(node: Formula): node is Formula & { type: "BinaryExpression" } {
  return node.type === "BinaryExpression" && !node.bracketed && isComparison(node.operator);
}

export function isComparison(operator: Operator): operator is Comparison {
  return (COMPARISONS as readonly string[]).includes(operator);
}

export function formulaError(place: string, text: string, index: number, cause: string): InputError {
  return new InputError(place, `in ${show(text)} at column ${index + 1}: ${cause}`);
}

/** Checks the syntax only: names are looked up when the tree is compiled. */
export function parseFormula(text: string, place: string): Formula {
  if (text.trim() === "") throw new InputError(place, "the formula is empty");
  within(LIMITS.formulaLength, text.length, place);
  // jsep would take a pasted "−" or "×" for a letter.
  const foreign = /[^\t\n\r -~]/u.exec(text);
  if (foreign) throw formulaError(place, text, foreign.index, `${show(foreign[0])} is not a plain ASCII character`);
  return new FormulaParser(text, place).readAll();
}
