import * as z from "zod/mini";
import { InputError } from "../errors.js";
import { compileExpression } from "./expression.js";
import { branch, isObject, list, mismatch, named, number, object, oneOf, value } from "./schema-parts.js";
import type { Case, Expression } from "./types.js";

const finite = number("a finite number");
const positive = number("a number above 0", (input) => input > 0);
const notNegative = number("a number, 0 or more", (input) => input >= 0);
const count = number("a whole number, 1 or more", (input) => Number.isSafeInteger(input) && input >= 1);

function expressionProblem(input: unknown): string | undefined {
  if (!["number", "string", "function"].includes(typeof input)) return mismatch("a number or a formula", input);
  try {
    compileExpression(input as Expression, "");
    return undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The place is filled in later, from zod's path.
    return error.message.slice(": ".length);
  }
}

const expression = z.custom<Expression>((input) => expressionProblem(input) === undefined, {
  error: ({ input }) => expressionProblem(input),
});
const PER_COMPONENT = "a list with one entry per component";

const meshFile = object({
  file: value<string>("the path of a mesh file", (input) => typeof input === "string" && input !== ""),
  scale: z.optional(positive),
});
const meshBox = object({
  box: object({ size: list("a list of 2 or 3 lengths", positive), cells: list("a list of 2 or 3 counts", count) }),
});
const indices = value<Uint32Array>("a Uint32Array", (input) => input instanceof Uint32Array);
const groups = named("an object that maps names to Uint32Arrays", indices);
const meshObject = object({
  dimension: oneOf(2, 3),
  points: value<Float64Array>("a Float64Array", (input) => input instanceof Float64Array),
  cells: indices,
  regions: groups,
  boundaries: groups,
});
const mesh = branch((input) => {
  if (!isObject(input)) return value<never>('{"file": …} or {"box": …}', () => false);
  if ("file" in input) return meshFile;
  if ("box" in input) return meshBox;
  if ("points" in input) return meshObject;
  return z.pipe(
    object({ file: z.optional(z.unknown()), scale: z.optional(z.unknown()), box: z.optional(z.unknown()) }),
    z.custom<never>(() => false, { error: "give either file or box" }),
  );
});

const material = object({
  lambda: z.optional(finite),
  mu: z.optional(positive),
  young: z.optional(positive),
  poisson: z.optional(number("a number above -1 and below 0.5", (input) => input > -1 && input < 0.5)),
  alpha: notNegative,
  biotModulus: z.optional(positive),
  storage: z.optional(notNegative),
  permeability: notNegative,
  viscosity: positive,
});

/** A group without a name goes by its number. */
const groupName = z.pipe(
  value<string | number>("a boundary's name or number", (input) =>
    typeof input === "string" ? input !== "" : Number.isSafeInteger(input),
  ),
  z.transform((name) => String(name)),
);
const groupNames = list("a list of names", groupName);

const boundary = object({
  on: branch((input) => (Array.isArray(input) && input.length > 0 ? groupNames : groupName)),
  displacement: z.optional(list(PER_COMPONENT, z.nullable(expression))),
  traction: z.optional(list(PER_COMPONENT, expression)),
  normalLoad: z.optional(expression),
  pressure: z.optional(expression),
  inflow: z.optional(expression),
  robin: z.optional(object({ conductance: notNegative, pressure: expression })),
});

const sourceByRegion = named("an object that maps region names to expressions", expression);
const initialPressure = object({ pressure: expression });
const initialState = value<"steady" | "undrained">(
  '"steady", "undrained" or {"pressure": …}',
  (input) => input === "steady" || input === "undrained",
);

const time = object({ end: positive, steps: count });

const scheme = object({
  name: z.optional(oneOf("auto", "iterative", "semi-explicit", "fixed-stress", "implicit")),
  order: z.optional(oneOf(1, 2)),
  startSteps: z.optional(count),
  iterations: z.optional(count),
  omega: z.optional(
    value<number | "measured">(
      'a number, 0 or more, or "measured"',
      (input) => input === "measured" || notNegative.safeParse(input).success,
    ),
  ),
  relaxation: z.optional(oneOf("constant", "chebyshev")),
  extrapolate: z.optional(oneOf(true, false)),
  stabilization: z.optional(notNegative),
  method: z.optional(oneOf("schur", "minres")),
});

const solver = object({
  tolerance: z.optional(number("a number from 1e-15 to 0.1", (input) => input >= 1e-15 && input <= 0.1)),
  preconditioner: z.optional(oneOf("auto", "jacobi", "multigrid")),
  recycle: z.optional(oneOf(true, false)),
});

export const settingsSchema = object({ time, scheme: z.optional(scheme), solver: z.optional(solver) });

export const caseSchema = object({
  mesh,
  elements: z.optional(oneOf("P2/P1", "P1/P1")),
  materials: named("an object that maps region names to materials", material),
  boundaries: z.optional(list("a list of boundary conditions", boundary)),
  bodyForce: z.optional(list(PER_COMPONENT, expression)),
  source: z.optional(branch((input) => (isObject(input) ? sourceByRegion : expression))),
  initial: z.optional(branch((input) => (isObject(input) ? initialPressure : initialState))),
  ...settingsSchema.shape,
  probes: z.optional(named("an object that maps names to points", list("a list of coordinates", finite))),
});

/** Every key at every depth made required, because assignability alone overlooks optional keys. */
type Complete<T> = T extends Expression | ArrayBufferView ? T : { [Key in keyof T]-?: Complete<T[Key]> };
type Extends<Narrow extends Wide, Wide> = Narrow;
type Parsed = z.output<typeof caseSchema>;

/** Stops compiling when the schema and `Case` differ in a key or in a choice of values. */
export type SchemaMatchesCase = [Extends<Complete<Parsed>, Complete<Case>>, Extends<Complete<Case>, Complete<Parsed>>];
