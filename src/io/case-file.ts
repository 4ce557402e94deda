import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { isObject } from "../case/schema-parts.js";
import type { Case, Selection } from "../case/types.js";
import { InputError } from "../errors.js";
import { readBytes } from "../run/files.js";
import { parseCase, type ParsedCase } from "./parse-case.js";

export const MESH_ENDING = /\.(msh|vtu|vtk|xdmf|xmf|mesh|inp|node|ele|geo)$/i;

/**
 * Reads and checks a case file: JSON if its name ends in `.json` or `.jsonc`, else YAML. An error about a key is a
 * `CaseFileError`. In the result, every `file` is an absolute path, resolved against the case file's folder.
 *
 * @param overrides Changes such as `scheme.iterations=3`, applied in order before the check.
 */
export async function loadCase(path: string, overrides: readonly string[] = []): Promise<Case> {
  return (await openCase(path, overrides)).problem;
}

/** `loadCase`, with the means to find the lines of errors that arise later. */
export async function openCase(path: string, overrides: readonly string[] = []): Promise<ParsedCase> {
  if (MESH_ENDING.test(path)) {
    throw new InputError(path, "this is a mesh; a case is a JSON or YAML file that names it under mesh.file");
  }
  const { problem, locate } = parseCase(await readBytes(path), path, overrides);
  const keyOfFile = new Map<string, string>();
  for (const [place, source] of possibleFiles(problem)) {
    if (!isObject(source) || typeof source.file !== "string") continue;
    const file = resolveFile(dirname(path), source.file);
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

/** A backslash parts folders as on Windows, unless a file has it in its name. */
function resolveFile(folder: string, file: string): string {
  const literal = resolve(folder, file);
  return existsSync(literal) ? literal : resolve(folder, file.replaceAll("\\", "/"));
}
