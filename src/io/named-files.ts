import { isObject } from "../case/schema-parts.js";
import type { Case, Selection } from "../case/types.js";
import { InputError } from "../errors.js";
import type { ParsedCase } from "./parse-case.js";

/** Replaces each `file` of a case by what `resolve` makes of it. Errors about such a file then point at its key. */
export function resolveFiles({ problem, locate }: ParsedCase, resolve: (file: string) => string): ParsedCase {
  const keyOfFile = new Map<string, string>();
  for (const [place, source] of possibleFiles(problem)) {
    if (!isObject(source) || typeof source.file !== "string") continue;
    const file = resolve(source.file);
    source.file = file;
    keyOfFile.set(file, `${place}.file`);
  }
  return {
    problem,
    locate(error) {
      if (!(error instanceof InputError)) return error;
      // A file that cannot be read at all is the fault of the key that names it.
      const key = keyOfFile.get(error.place);
      return locate(key === undefined ? error : new InputError(key, error.message));
    },
  };
}

/** The parts of a case that may have a `file`, with their key paths. */
function possibleFiles({ mesh, select, tables }: Case): [place: string, source: unknown][] {
  const under = (place: string, parts: object = {}): [string, unknown][] =>
    Object.entries(parts).map(([name, part]) => [`${place}.${name}`, part]);
  const selections = Object.entries<Record<string, Selection> | undefined>({ ...select });
  return [
    ["mesh", mesh],
    ...selections.flatMap(([kind, groups]) => under(`select.${kind}`, groups)),
    ...under("tables", tables),
  ];
}
