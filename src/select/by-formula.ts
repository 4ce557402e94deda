import { compileFormula, type Operate, operateExactly, type Tables } from "../case/expression.js";
import { type Comparison, type Formula, isComparison } from "../case/formula-parser.js";
import type { Evaluate } from "../case/terms.js";
import { InputError } from "../errors.js";
import { type Field, type Piece, type Spot, uncertainty } from "./piece.js";

/** By the sign of left − right on a piece, which is NaN if it has both signs. */
const HOLDS: Record<Comparison, (sign: number) => boolean> = {
  "<": (sign) => sign < 0,
  "<=": (sign) => sign <= 0,
  ">": (sign) => sign > 0,
  ">=": (sign) => sign >= 0,
  "==": (sign) => sign === 0,
  "!=": (sign) => sign !== 0,
};

/**
 * Whether a formula holds on the piece, wherever that has moved. Each comparison is decided for the whole piece before
 * any logic joins them: a facet with some corners on x = 0 and the rest on y = 0 lies on neither plane.
 */
export function compileCondition(text: string, place: string, tables: Tables, piece: Piece): () => boolean {
  const operate: Operate = (node, left, right) => {
    const { operator } = node;
    if (!isComparison(operator)) return operateExactly(node, left, right);
    const holds = compileComparison(
      operator,
      left,
      right,
      [...addends(node.left, 1), ...addends(node.right, -1)],
      piece,
    );
    let visit = -1;
    let answer = 0;
    return () => {
      if (visit !== piece.visit) [visit, answer] = [piece.visit, Number(holds())];
      return answer;
    };
  };
  const { evaluate, variesInTime } = compileFormula(text, place, tables, operate);
  if (variesInTime) throw new InputError(place, "a selection is made once, so its formula cannot have t in it");
  const { at } = piece.centre;
  return () => {
    const value = evaluate(at[0], at[1], at[2], 0);
    // Else `x - 1` would quietly select everything but x = 1.
    if (Number.isInteger(value) && value >= 0) return value > 0;
    throw new InputError(place, `the formula gives ${value}, not true or false; write a comparison, such as x == 0`);
  };
}

function compileComparison(
  operator: Comparison,
  left: Evaluate,
  right: Evaluate,
  numbers: number[],
  piece: Piece,
): () => boolean {
  const gap: Field = (x, y, z) => left(x, y, z, 0) - right(x, y, z, 0);
  const { centre, corners } = piece;

  const signAt = (spot: Spot): number => {
    const value = gap(spot.at[0], spot.at[1], spot.at[2]);
    return Number.isFinite(value) && Math.abs(value) <= uncertainty(gap, spot, value) ? 0 : Math.sign(value);
  };

  /** Where the sides are equal but for rounding, a margin in the formula decides, as in `x < 1e-9`. */
  const breakTie = (spot: Spot): number => {
    if (operator === "==" || operator === "!=") return 0;
    const [x, y, z] = spot.at;
    const value = gap(x, y, z);
    if (Math.abs(value) <= Number.EPSILON * Math.abs(left(x, y, z, 0))) return 0;
    return Math.sign(marginIn(numbers, uncertainty(gap, spot, value)));
  };

  const signOnPiece = (): number => {
    if (corners.length === 0) {
      const sign = signAt(centre);
      return sign === 0 ? breakTie(centre) : sign;
    }
    const signs = corners.map(signAt);
    const [least, most] = [Math.min(...signs), Math.max(...signs)];
    if (least !== 0 || most !== 0) return least * most < 0 ? NaN : Math.sign(least + most);
    // A facet of a curved surface is off it in the middle. So is one of a flat cap with all its corners on the rim.
    const inMiddle = signAt(centre);
    return inMiddle === 0 || piece.follows(gap) ? breakTie(corners[0]) : inMiddle;
  };

  return () => HOLDS[operator](signOnPiece());
}

/** The plain numbers among the terms of a sum, with their signs. */
function addends(node: Formula, sign: number): number[] {
  if (node.type === "Literal") return [sign * node.value];
  if (node.type === "Negation") return addends(node.argument, -sign);
  if (node.type !== "BinaryExpression" || (node.operator !== "+" && node.operator !== "-")) return [];
  return [...addends(node.left, sign), ...addends(node.right, node.operator === "+" ? sign : -sign)];
}

/** By how much numbers miss much rounder ones, where that is within the tolerance: 1e-9 misses 0, and 9.999999 misses 10. */
function marginIn(numbers: number[], tolerance: number): number {
  const round = 10 ** Math.ceil(Math.log10(100 * tolerance));
  const misses = numbers.map((number) => number - Math.round(number / round) * round);
  const isMargin = (miss: number, k: number): boolean =>
    Math.abs(miss) <= 2 * tolerance && Math.abs(miss) > 4 * Number.EPSILON * Math.abs(numbers[k]);
  return misses.filter(isMargin).reduce((sum, miss) => sum + miss, 0);
}
