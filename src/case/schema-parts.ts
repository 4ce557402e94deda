// zod's building blocks, each with a message in plain words. Only zod/mini is small enough for the browser bundle.
import * as z from "zod/mini";
import { InputError } from "../errors.js";
import { suggestKey } from "./foreign-keys.js";
import { numberAdvice, spells, unquote } from "./spelling.js";
import { alternatives, keyPath, show } from "./wording.js";

export function mismatch(expected: string, input: unknown): string {
  if (input === undefined) return `missing; give ${expected}`;
  if (input === null) return `has no value; give ${expected}`;
  const advice = numberAdvice(input);
  return `must be ${expected}, not ${show(input)}${advice === undefined ? "" : `; ${advice}`}`;
}

function expecting(expected: string): { error: (issue: { input?: unknown }) => string } {
  return { error: ({ input }) => mismatch(expected, input) };
}

export function isObject(input: unknown): input is Record<string, unknown> {
  return typeof input === "object" && input !== null && !Array.isArray(input);
}

/** A value without parts. `expected` completes "must be …". */
export function value<T>(expected: string, accepts: (input: unknown) => boolean): z.ZodMiniType<T> {
  return z.custom<T>(accepts, expecting(expected));
}

/** Refuses every input, for this reason. */
export function refusal(cause: string): z.ZodMiniType<never> {
  return z.custom<never>(() => false, { error: cause });
}

/** Also takes numbers, booleans and null in quotes. */
export function unquoted<T>(schema: z.ZodMiniType<T>): z.ZodMiniType<T> {
  return z.pipe(z.transform(unquote), schema);
}

export function number(expected: string, accepts: (input: number) => boolean = () => true): z.ZodMiniType<number> {
  return unquoted(value(expected, (input) => typeof input === "number" && Number.isFinite(input) && accepts(input)));
}

export function text(expected: string): z.ZodMiniType<string> {
  return value(expected, (input) => typeof input === "string" && input !== "");
}

export function choice<const T extends string | number | boolean>(expected: string, choices: T[]): z.ZodMiniType<T> {
  const respell = z.transform((input) => choices.find((known) => spells(input, known)) ?? input);
  return z.pipe(
    respell,
    value<T>(expected, (input) => choices.includes(input as T)),
  );
}

export function oneOf<const T extends string | number | boolean>(...choices: T[]): z.ZodMiniType<T> {
  return choice(alternatives(choices.map(show)), choices);
}

export function list<T>(expected: string, item: z.ZodMiniType<T>): z.ZodMiniType<T[]> {
  return z.array(item, expecting(expected));
}

/** An object whose keys are the user's own names. */
export function named<T>(expected: string, item: z.ZodMiniType<T>): z.ZodMiniType<Record<string, T>> {
  const record = z.record(z.string(), item, expecting(expected));
  // zod would drop such an entry without a word.
  const unnamed = refusal("__proto__ cannot be a name; choose another");
  return branch((input) => (isObject(input) && Object.hasOwn(input, "__proto__") ? unnamed : record));
}

/** An object with these keys and no others. */
export function object<Shape extends z.core.$ZodShape>(shape: Shape): z.ZodMiniObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `unknown key; ${suggestKey(issue.keys[0], keys)}`
        : mismatch(`an object (${keys.join(", ")})`, issue.input),
  });
}

/**
 * An optional collection, which may also be empty: that is what YAML makes of one whose entries are commented out.
 * Any other empty value is an error, since a forgotten `pressure:` would seal a boundary without a word.
 */
export function section<T>(schema: z.ZodMiniType<T>): z.ZodMiniOptional<z.ZodMiniType<T | undefined>> {
  return z.optional(branch((input) => (input === null ? z.transform(() => undefined) : schema)));
}

/** A union that picks its branch from the input's form, so that an error speaks of that branch alone. */
export function branch<Branch extends z.ZodMiniType>(
  pick: (input: unknown) => Branch,
): z.ZodMiniType<z.output<Branch>> {
  return z.transform((input, context) => {
    const result = pick(input).safeParse(input);
    if (result.success) return result.data;
    context.issues.push(foremost(result.error.issues) as z.core.$ZodRawIssue);
    return z.NEVER;
  });
}

/** A misspelt key is also a missing one, and the spelling is the better clue. */
function foremost(issues: z.core.$ZodIssue[]): z.core.$ZodIssue {
  return issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
}

/** Throws one problem as an `InputError`. `root` names the input as a whole. */
export function parse<T>(schema: z.ZodMiniType<T>, input: unknown, root: string): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const issue = foremost(result.error.issues);
  const path = issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0]] : issue.path;
  throw new InputError(keyPath(path) || root, issue.message);
}
