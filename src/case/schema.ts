import * as z from "zod/mini";
import { InputError } from "../errors.js";
import { compileExpression } from "./expression.js";
import { ANY, type Range, RANGES } from "./material.js";
import { branch, isObject, list, mismatch, named, number, object, oneOf, value } from "./schema-parts.js";
import type { Case, Expression, Property } from "./types.js";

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

const text = (expected: string): z.ZodMiniType<string> =>
  value(expected, (input) => typeof input === "string" && input !== "");

const meshFile = object({
  file: text("the path of a mesh file"),
  scale: z.optional(positive),
});
const meshBox = object({
  box: object({ size: list("a list of 2 or 3 lengths", positive), cells: list("a list of 2 or 3 counts", count) }),
});
const indices = value<Uint32Array>("a Uint32Array", (input) => input instanceof Uint32Array);
const values = value<Float64Array>("a Float64Array", (input) => input instanceof Float64Array);
const groups = named("an object that maps names to Uint32Arrays", indices);
const meshObject = object({
  dimension: oneOf(2, 3),
  points: values,
  cells: indices,
  regions: groups,
  boundaries: groups,
  nodeSets: z.optional(groups),
  cellData: z.optional(named("an object that maps names to Float64Arrays", values)),
  plane: z.optional(oneOf("xz", "yz")),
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

const selectedNodes = object({ nodes: text("the name of a node set") });
const selectedFile = object({ file: text("the path of a mesh file") });
const condition = text('a formula, {"nodes": …} or {"file": …}');
const selections = named(
  "an object that maps names to selections",
  branch((input) => (!isObject(input) ? condition : "file" in input ? selectedFile : selectedNodes)),
);
const select = object({
  regions: z.optional(selections),
  boundaries: z.optional(selections),
  nodeSets: z.optional(selections),
});

const rows = list("a list of rows", list("a row of two numbers", finite));
const tableObject = object({
  rows: z.optional(rows),
  file: z.optional(text("the path of a CSV file")),
  column: z.optional(text("a column's heading")),
  interpolation: z.optional(oneOf("linear", "step")),
});
const table = branch((input) => (isObject(input) ? tableObject : rows));

const cellData = object({ cellData: text("the name of a per-cell array"), scale: z.optional(finite) });
const formula = text("a number or a formula");

/** The values of a formula or an array are checked against the range once the mesh is known. */
function property({ expected, accepts }: Range): z.ZodMiniType<Property> {
  const constant = number(expected, accepts);
  return branch((input) => (isObject(input) ? cellData : typeof input === "string" ? formula : constant));
}

const permeability = property(RANGES.permeability);
const perAxis = list("a list with one entry per axis", permeability);
const tensor = list("a list with one row per axis", list("a row with one entry per axis", property(ANY)));

const material = object({
  lambda: z.optional(property(RANGES.lambda)),
  mu: z.optional(property(RANGES.mu)),
  young: z.optional(property(RANGES.young)),
  poisson: z.optional(property(RANGES.poisson)),
  bulkModulus: z.optional(property(RANGES.bulkModulus)),
  shearModulus: z.optional(property(RANGES.shearModulus)),
  alpha: property(RANGES.alpha),
  biotModulus: z.optional(property(RANGES.biotModulus)),
  storage: z.optional(property(RANGES.storage)),
  permeability: branch((input) => (!Array.isArray(input) ? permeability : Array.isArray(input[0]) ? tensor : perAxis)),
  viscosity: property(RANGES.viscosity),
  density: z.optional(property(RANGES.density)),
  solidDensity: z.optional(property(RANGES.solidDensity)),
  porosity: z.optional(property(RANGES.porosity)),
  fluidDensity: z.optional(property(RANGES.fluidDensity)),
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
  normalDisplacement: z.optional(expression),
  rigidPlate: z.optional(object({ force: expression })),
  traction: z.optional(list(PER_COMPONENT, expression)),
  normalLoad: z.optional(expression),
  pressure: z.optional(expression),
  inflow: z.optional(expression),
  robin: z.optional(object({ conductance: notNegative, pressure: expression })),
});

const sourceByRegion = named("an object that maps region names to expressions", expression);
const point = list("a list of coordinates", finite);
const pointSource = object({ at: point, rate: expression });

const component = z.optional(expression);
const stress = object({ xx: component, yy: component, zz: component, xy: component, yz: component, xz: component });
const steadyPressure = z.custom<Expression>();
const initialState = object({
  pressure: z.optional(branch((input) => (input === "steady" ? steadyPressure : expression))),
  effectiveStress: z.optional(stress),
  totalStress: z.optional(stress),
  equilibrium: z.optional(oneOf(true, false)),
});
const initialName = value<"steady" | "equilibrium" | "undrained">(
  '"steady", "equilibrium", "undrained" or {"pressure": …}',
  (input) => input === "steady" || input === "equilibrium" || input === "undrained",
);

const stage = object({ end: positive, steps: count });
const stages = list("a list of stages", stage);
const steady = value<"steady">('{"end": …, "steps": …}, a list of those, or "steady"', (input) => input === "steady");
const time = branch((input) => (isObject(input) ? stage : Array.isArray(input) && input.length > 0 ? stages : steady));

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
  select: z.optional(select),
  mass: z.optional(oneOf("consistent", "lumped")),
  tables: z.optional(named("an object that maps names to tables", table)),
  elements: z.optional(oneOf("P2/P1", "P1/P1")),
  materials: named("an object that maps region names to materials", material),
  boundaries: z.optional(list("a list of boundary conditions", boundary)),
  gravity: z.optional(list(PER_COMPONENT, finite)),
  pointSources: z.optional(list("a list of point sources", pointSource)),
  bodyForce: z.optional(list(PER_COMPONENT, expression)),
  source: z.optional(branch((input) => (isObject(input) ? sourceByRegion : expression))),
  initial: z.optional(branch((input) => (isObject(input) ? initialState : initialName))),
  ...settingsSchema.shape,
  probes: z.optional(named("an object that maps names to points", point)),
});

/** Every key at every depth made required, because assignability alone overlooks optional keys. */
type Complete<T> = T extends Expression | ArrayBufferView ? T : { [Key in keyof T]-?: Complete<T[Key]> };
type Extends<Narrow extends Wide, Wide> = Narrow;
type Parsed = z.output<typeof caseSchema>;

/** Stops compiling when the schema and `Case` differ in a key or in a choice of values. */
export type SchemaMatchesCase = [Extends<Complete<Parsed>, Complete<Case>>, Extends<Complete<Case>, Complete<Parsed>>];
