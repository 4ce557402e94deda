// The numbers and formulas of a case.
import * as z from "zod/mini";
import { InputError } from "../errors.js";
import type { Compile, SpaceTimeFunction } from "./expression.js";
import type { Range } from "./material.js";
import type { Formulas } from "./parameters.js";
import { branch, isObject, mismatch, number, object, refusal, text, unquoted } from "./schema-parts.js";
import { numberAdvice } from "./spelling.js";
import type { Expression, Property } from "./types.js";

export const finite = number("a finite number");
export const positive = number("a number above 0", (input) => input > 0);
export const notNegative = number("a number, 0 or more", (input) => input >= 0);
export const count = number("a whole number, 1 or more", (input) => Number.isSafeInteger(input) && input >= 1);

/** The compiled expression, or else what is wrong with it. */
function tryCompile(input: unknown, compile: Compile): SpaceTimeFunction | string {
  const isExpression = ["number", "string", "function"].includes(typeof input);
  if (!isExpression || numberAdvice(input)) return mismatch("a number or a formula", input);
  try {
    return compile(input as Expression, "");
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The place is filled in later, from zod's path.
    return error.message.slice(": ".length);
  }
}

export function expressionSchema(formulas: Formulas): z.ZodMiniType<Expression> {
  return unquoted(
    branch((input) => {
      const compiled = tryCompile(input, formulas.compile);
      if (typeof compiled === "string") return refusal(compiled);
      return z.transform(() => (typeof input === "string" ? formulas.write(input) : (input as Expression)));
    }),
  );
}

/** Without parameters, a condition is checked once the mesh is there. */
export function conditionSchema(formulas: Formulas, expected: string): z.ZodMiniType<string> {
  return branch((input): z.ZodMiniType<string> => {
    if (typeof input !== "string" || formulas.parameters.size === 0) return text(expected);
    const compiled = tryCompile(input, formulas.compile);
    return typeof compiled === "string" ? refusal(compiled) : z.transform(() => formulas.write(input));
  });
}

const cellData = object({ cellData: text("the name of a per-cell array"), scale: z.optional(finite) });

/** A constant formula becomes its value. Values that vary are checked against the range once the mesh is known. */
export function propertySchema({ expected, accepts }: Range, formulas: Formulas): z.ZodMiniType<Property> {
  const constant = number(expected, accepts);
  return unquoted(
    branch((input): z.ZodMiniType<Property> => {
      if (typeof input !== "string") return isObject(input) ? cellData : constant;
      const compiled = tryCompile(input, formulas.compile);
      if (typeof compiled === "string") return refusal(compiled);
      if (compiled.variesInSpace || compiled.variesInTime || formulas.isOpen(input))
        return z.transform(() => formulas.write(input));
      return z.pipe(
        z.transform((): unknown => compiled.at(0, 0, 0, 0)),
        constant,
      );
    }),
  );
}
