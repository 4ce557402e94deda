import { dirname, resolve } from "node:path";
import { checkCase } from "../case/check.js";
import { isObject } from "../case/schema-parts.js";
import type { Case } from "../case/types.js";
import { show } from "../case/wording.js";
import { InputError } from "../errors.js";
import { readBytes } from "../run/files.js";
import { parseCaseText } from "./case-text.js";
import { applyOverride } from "./overrides.js";

/**
 * Reads and checks a case file: JSON if its name ends in `.json`, else YAML.
 * In the result, `mesh.file` is an absolute path, resolved against the case file's folder.
 *
 * @param overrides Changes such as `scheme.iterations=3`, applied in order before the check.
 */
export async function loadCase(path: string, overrides: readonly string[] = []): Promise<Case> {
  if (/\.(msh|vtu|vtk|xdmf|geo)$/i.test(path)) {
    throw new InputError(path, "this is a mesh; a case is a JSON or YAML file that names it under mesh.file");
  }
  const data = parseCaseText(await readBytes(path), path);
  if (data === null) throw new InputError(path, "the file is empty");
  if (!isObject(data))
    throw new InputError(path, `a case is an object with mesh, materials and time, not ${show(data)}`);
  const checked = checkCase(overrides.reduce<unknown>(applyOverride, data));
  if ("file" in checked.mesh) checked.mesh.file = resolve(dirname(path), checked.mesh.file);
  return checked;
}
