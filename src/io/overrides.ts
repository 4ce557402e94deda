import { keyOf, reachOfKey, withValueAt } from "../case/key-path.js";
import { InputError } from "../errors.js";
import { LIMITS, within } from "../limits.js";
import { parseYaml, resolveAliases } from "./yaml-document.js";

/** Whether an override sets all of the value at a key path, a part of it, or none. */
export function reachOf(override: string, place: string): "all" | "part" | "none" {
  return reachOfKey(keyOf(override) ?? "", place);
}

/** `data` with one `KEY=VALUE` applied. `null` removes a key. */
export function applyOverride(data: unknown, override: string): unknown {
  const error = (cause: string): InputError => new InputError(`--set ${override}`, cause);
  within(LIMITS.caseBytes, override.length, "--set");
  const key = keyOf(override);
  if (key === undefined) throw error("expected KEY=VALUE, as in time.steps=20 or boundaries[0].pressure=0");
  return withValueAt(data, key, parseValue(override.slice(key.length + 1).trim(), error), error);
}

/** A number, `true`, `false`, `null`, quoted text, `[…]` or `{…}` as in YAML. Anything else is text as it stands. */
export function parseValue(text: string, error: (cause: string) => InputError): unknown {
  if (!/^(["'[{]|[\w.+-]+$)/.test(text) || /^[.-]+$/.test(text)) return text;
  const document = parseYaml(text, (_, cause) => error(cause));
  if (document.errors.length > 0) return text;
  resolveAliases(document, text.length, (_, cause) => error(cause));
  try {
    return document.toJS();
  } catch {
    // A merge of something that is no map.
    return text;
  }
}
