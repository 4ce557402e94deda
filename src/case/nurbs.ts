// The form of `mesh.nurbs`. It is checked when the patch is loaded, so that other cases do not carry this.
import * as z from "zod/mini";
// Through the main entry, so that the bundler need not cut its chunks apart, which would make them weigh more.
import { InputError } from "../index.js";
import { LIMITS, within } from "../limits.js";
import type { Mesh } from "../mesh/mesh.js";
import { type Nurbs, tessellate } from "../mesh/nurbs/nurbs.js";
import { list, number, object, parse, text } from "./schema-parts.js";
import { count, finite, positive } from "./schema-values.js";

const degree = number("a whole number from 1 to 6", (n) => Number.isInteger(n) && n >= 1 && n <= 6);
const nurbs = object({
  degrees: list("a list with a degree for each direction", degree),
  knots: list("a list with a knot vector for each direction", list("a list of knots", finite)),
  points: list("a list of control points", list("a list of coordinates", finite)),
  weights: z.optional(list("a list with a weight for each point", positive)),
  cells: list("a list with a count for each direction", count),
  sides: z.optional(list("a list with two names for each direction", list("a list of two names", text("a name")))),
});

export function checkNurbs(input: unknown): Nurbs {
  const checked = parse(object({ mesh: object({ nurbs }) }), { mesh: { nurbs: input } }, "mesh").mesh.nurbs;
  const { length } = checked.degrees;
  if (length !== 2 && length !== 3)
    throw new InputError("mesh.nurbs.degrees", `must have 2 or 3 entries, not ${length}`);
  const simplices = checked.cells.reduce((all, cells) => all * cells, length === 2 ? 2 : 6);
  within(LIMITS.cells, simplices, "mesh.nurbs.cells");
  return checked;
}

export const nurbsMesh = (input: unknown): Mesh => tessellate(checkNurbs(input));
