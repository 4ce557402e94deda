// All that can be checked of an equation without its mesh.
import * as z from "zod/mini";
import type { Formulas } from "../../case/parameters.js";
import { mesh, selectSchema, tables } from "../../case/schema-inputs.js";
import { branch, isObject, list, named, object, oneOf, parse, section, text, value } from "../../case/schema-parts.js";
import { count, finite, notNegative, positive } from "../../case/schema-values.js";
import { InputError } from "../../errors.js";
import type { MeshEquation } from "./equation.js";

const formula = value("a number, a formula or a function", (input) =>
  ["number", "string", "function"].includes(typeof input),
);
const cellData = object({ cellData: text("the name of a per-cell array"), scale: z.optional(finite) });
const coefficient = branch((input) => (isObject(input) ? cellData : formula));
const perAxis = list("a list with one entry per axis", coefficient);
const tensor = list("a list with one row per axis", perAxis);
const terms = {
  capacity: z.optional(coefficient),
  diffusion: z.optional(
    branch((input) => (!Array.isArray(input) ? coefficient : Array.isArray(input[0]) ? tensor : perAxis)),
  ),
  drift: z.optional(perAxis),
  reaction: z.optional(coefficient),
  source: z.optional(formula),
};

const name = value("a boundary's name or number", (input) => typeof input === "string" || Number.isSafeInteger(input));
const anyFormula = z.optional(formula);
const condition = object({
  on: branch((input) => (Array.isArray(input) && input.length > 0 ? list("a list of names", name) : name)),
  value: anyFormula,
  inflow: anyFormula,
  robin: z.optional(object({ conductance: notNegative, value: formula })),
  dynamic: z.optional(
    object({ capacity: anyFormula, diffusion: anyFormula, reaction: anyFormula, source: anyFormula }),
  ),
});
const matrix = value("a list of rows, or {rowStart, columns, values}", (input) => typeof input === "object" && !!input);

const keys = {
  mesh,
  // Without parameters, selections are compiled only once the mesh is there.
  select: section(selectSchema({ parameters: new Map() } as unknown as Formulas)),
  tables: section(tables),
  ...terms,
  regions: section(named("an object that maps region names to terms", object(terms))),
  matrices: z.optional(object({ M: matrix, A: matrix })),
  boundaries: section(list("a list of boundary conditions", condition)),
  surface: z.optional(
    object({
      divisions: z.optional(count),
      size: z.optional(positive),
      method: z.optional(oneOf("refined", "lod", "harmonic")),
      layers: z.optional(count),
    }),
  ),
  constraints: section(
    list(
      "a list of constraints",
      object({
        in: z.optional(text("a region's name")),
        on: z.optional(text("a boundary's name")),
        weight: anyFormula,
        value: formula,
      }),
    ),
  ),
  initial: anyFormula,
  probes: section(named("an object that maps names to points", list("a list of coordinates", finite))),
};

const givenKeys = (holder: object): string[] =>
  Object.entries(holder).flatMap(([key, it]) => (it === undefined ? [] : key));

/**
 * Throws an `InputError` that names the key at fault.
 * @param others Keys that the caller checks, but that a misspelt one may be meant for.
 */
export function checkEquation(input: unknown, others: readonly string[] = []): MeshEquation {
  const schema = object({ ...keys, ...Object.fromEntries(others.map((key) => [key, z.optional(z.custom())])) });
  const equation = parse(schema, input, "equation") as MeshEquation;
  const { boundaries = [], surface, constraints = [], matrices, tables = {} } = equation;
  if (Object.hasOwn(tables, "u")) throw new InputError("tables.u", "u is the unknown; give the table another name");
  boundaries.forEach((entry, k) => {
    const kinds = givenKeys(entry).filter((key) => key !== "on");
    if (kinds.length === 0) throw new InputError(`boundaries[${k}]`, "give value, inflow, robin or dynamic");
    if (kinds.includes("value") && kinds.length > 1)
      throw new InputError(
        `boundaries[${k}]`,
        `value fixes u, so ${kinds[1]} would have no effect; give only one of them`,
      );
  });
  constraints.forEach((constraint, k) => {
    if (constraint.in && constraint.on) throw new InputError(`constraints[${k}]`, "give either in or on, not both");
  });
  const replaced = givenKeys(equation).find((key) => key === "regions" || (key in terms && key !== "source"));
  if (matrices && replaced) throw new InputError(replaced, "has no effect beside matrices; put it into those");
  if (!surface) return equation;
  if (!boundaries.some(({ dynamic }) => dynamic))
    throw new InputError("surface", "is the mesh of a dynamic boundary, but no entry of boundaries has dynamic");
  if ((surface.divisions === undefined) === (surface.size === undefined))
    throw new InputError("surface", "give either divisions or size");
  if (surface.layers !== undefined && surface.method !== "lod")
    throw new InputError("surface.layers", 'only the method "lod" has layers');
  return equation;
}
