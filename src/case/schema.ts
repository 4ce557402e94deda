/* eslint-disable @typescript-eslint/explicit-function-return-type -- The inferred types are compared with Case below. */
import * as z from "zod/mini";
import type { Compile } from "./expression.js";
import { ANY, type Range, RANGES } from "./material.js";
import { mesh, select, tables } from "./schema-inputs.js";
import { branch, choice, isObject, list, named, object, oneOf, section, unquoted, value } from "./schema-parts.js";
import { settingsSchema } from "./schema-settings.js";
import { expressionSchema, finite, notNegative, propertySchema } from "./schema-values.js";
import { spells } from "./spelling.js";
import type { Case, Expression } from "./types.js";

const PER_COMPONENT = "a list with one entry per component";

function materialSchema(compile: Compile) {
  const property = (range: Range) => propertySchema(range, compile);
  const permeability = property(RANGES.permeability);
  const perAxis = list("a list with one entry per axis", permeability);
  const tensor = list("a list with one row per axis", list("a row with one entry per axis", property(ANY)));

  return object({
    lambda: z.optional(property(RANGES.lambda)),
    mu: z.optional(property(RANGES.mu)),
    young: z.optional(property(RANGES.young)),
    poisson: z.optional(property(RANGES.poisson)),
    bulkModulus: z.optional(property(RANGES.bulkModulus)),
    shearModulus: z.optional(property(RANGES.shearModulus)),
    alpha: property(RANGES.alpha),
    biotModulus: z.optional(property(RANGES.biotModulus)),
    storage: z.optional(property(RANGES.storage)),
    permeability: branch((input) =>
      !Array.isArray(input) ? permeability : Array.isArray(input[0]) ? tensor : perAxis,
    ),
    viscosity: property(RANGES.viscosity),
    density: z.optional(property(RANGES.density)),
    solidDensity: z.optional(property(RANGES.solidDensity)),
    porosity: z.optional(property(RANGES.porosity)),
    fluidDensity: z.optional(property(RANGES.fluidDensity)),
  });
}

/** A group without a name goes by its number. */
const groupName = z.pipe(
  value<string | number>("a boundary's name or number", (input) =>
    typeof input === "string" ? input !== "" : Number.isSafeInteger(input),
  ),
  z.transform((name) => String(name)),
);
const groupNames = list("a list of names", groupName);

function boundarySchema(expression: z.ZodMiniType<Expression>) {
  return object({
    on: branch((input) => (Array.isArray(input) && input.length > 0 ? groupNames : groupName)),
    displacement: z.optional(list(PER_COMPONENT, unquoted(z.nullable(expression)))),
    normalDisplacement: z.optional(expression),
    rigidPlate: z.optional(object({ force: expression })),
    traction: z.optional(list(PER_COMPONENT, expression)),
    normalLoad: z.optional(expression),
    pressure: z.optional(expression),
    inflow: z.optional(expression),
    robin: z.optional(object({ conductance: notNegative, pressure: expression })),
  });
}

function initialSchema(expression: z.ZodMiniType<Expression>) {
  const component = z.optional(expression);
  const stress = object({ xx: component, yy: component, zz: component, xy: component, yz: component, xz: component });
  const initialState = object({
    pressure: z.optional(branch((input) => (spells(input, "steady") ? oneOf("steady") : expression))),
    effectiveStress: z.optional(stress),
    totalStress: z.optional(stress),
    equilibrium: z.optional(oneOf(true, false)),
  });
  const initialName = choice('"steady", "equilibrium", "undrained" or {"pressure": …}', [
    "steady",
    "equilibrium",
    "undrained",
  ]);
  return branch((input) => (isObject(input) ? initialState : initialName));
}

/** @param compile Knows the names of the case's tables. */
export function caseSchema(compile: Compile) {
  const expression = expressionSchema(compile);
  const sourceByRegion = named("an object that maps region names to expressions", expression);
  const point = list("a list of coordinates", finite);
  const pointSource = object({ at: point, rate: expression });
  return object({
    mesh,
    select: section(select),
    mass: z.optional(oneOf("consistent", "lumped")),
    tables: section(tables),
    elements: z.optional(oneOf("P2/P1", "P1/P1")),
    materials: named("an object that maps region names to materials", materialSchema(compile)),
    boundaries: section(list("a list of boundary conditions", boundarySchema(expression))),
    gravity: z.optional(list(PER_COMPONENT, finite)),
    pointSources: section(list("a list of point sources", pointSource)),
    bodyForce: z.optional(list(PER_COMPONENT, expression)),
    source: z.optional(branch((input) => (isObject(input) ? sourceByRegion : expression))),
    initial: z.optional(initialSchema(expression)),
    ...settingsSchema.shape,
    probes: section(named("an object that maps names to points", point)),
  });
}

/** Every key at every depth made required, because assignability alone overlooks optional keys. */
type Complete<T> = T extends Expression | ArrayBufferView ? T : { [Key in keyof T]-?: Complete<T[Key]> };
type Extends<Narrow extends Wide, Wide> = Narrow;
type Parsed = z.output<ReturnType<typeof caseSchema>>;

/** Stops compiling when the schema and `Case` differ in a key or in a choice of values. */
export type SchemaMatchesCase = [Extends<Complete<Parsed>, Complete<Case>>, Extends<Complete<Case>, Complete<Parsed>>];
