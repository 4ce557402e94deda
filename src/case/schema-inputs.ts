// What a case may read from files: its mesh, selections and tables.
import * as z from "zod/mini";
import type { Nurbs } from "../mesh/nurbs/nurbs.js";
import type { Formulas } from "./parameters.js";
import { branch, isObject, list, named, object, oneOf, section, text, value } from "./schema-parts.js";
import { conditionSchema, count, finite, positive } from "./schema-values.js";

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
export const mesh = branch((input) => {
  if (!isObject(input)) return value<never>('{"file": …} or {"box": …}', () => false);
  if ("file" in input) return meshFile;
  if ("box" in input) return meshBox;
  if ("nurbs" in input) return object({ nurbs: z.custom<Nurbs>() });
  if ("points" in input) return meshObject;
  return z.pipe(
    object({ file: z.optional(z.unknown()), scale: z.optional(z.unknown()), box: z.optional(z.unknown()) }),
    z.custom<never>(() => false, { error: "give either file or box" }),
  );
});

const selectedNodes = object({ nodes: text("the name of a node set") });
const selectedFile = object({ file: text("the path of a mesh file") });

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- The inferred type is compared with Case.
export function selectSchema(formulas: Formulas) {
  const condition = conditionSchema(formulas, 'a formula, {"nodes": …} or {"file": …}');
  const selections = named(
    "an object that maps names to selections",
    branch((input) => (!isObject(input) ? condition : "file" in input ? selectedFile : selectedNodes)),
  );
  return object({
    regions: section(selections),
    boundaries: section(selections),
    nodeSets: section(selections),
  });
}

const rows = list("a list of rows", list("a row of two numbers", finite));
const tableObject = object({
  rows: z.optional(rows),
  file: z.optional(text("the path of a CSV file")),
  column: z.optional(text("a column's heading")),
  interpolation: z.optional(oneOf("linear", "step")),
});
export const tables = named(
  "an object that maps names to tables",
  branch((input) => (isObject(input) ? tableObject : rows)),
);
