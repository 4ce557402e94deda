import { isObject } from "../case/schema-parts.js";
import { InputError } from "../errors.js";
import { LIMITS, within } from "../limits.js";
import { parseYaml, resolveAliases } from "./yaml-document.js";

/** One step of a key, by the group that matches: `name`, `[0]` or `["name.with.dots"]`. */
const STEP = String.raw`(?:^|(?<!^)\.)([^.[\]=]+)|\[(\d+)\]|\["([^"]+)"\]`;
const KEY = new RegExp(`^(?:${STEP})+(?==)`);

/** Their keys are the user's names, so a number among them is a group's name and not an index. */
const NAMED_COLLECTIONS = /^(materials|source(\..+)?|heatSource|probes|tables|select\.\w+)$/;
/** The same for the values that go by network, whose names may be numbers too. */
const BY_NETWORK = /\.(alpha|storage|biotModulus|viscosity|fluidDensity|poreExpansion|pressure|inflow|robin|rate)$/;

function stepsOf(key: string): string[] {
  return [...key.matchAll(new RegExp(STEP, "g"))].map((match) => (match[1] ?? match[2] ?? match[3]).trim());
}

/** Whether an override sets all of the value at a key path, a part of it, or none. */
export function reachOf(override: string, place: string): "all" | "part" | "none" {
  const changed = `${stepsOf(KEY.exec(override)?.[0] ?? "").join(".")}.`;
  const asked = `${place.replace(/\[(\d+)\]/g, ".$1")}.`;
  return asked.startsWith(changed) ? "all" : changed.startsWith(asked) ? "part" : "none";
}

/**
 * `data` with one `KEY=VALUE` applied. `null` removes a key.
 * The objects along the path are copied, because YAML aliases may share them with other keys.
 */
export function applyOverride(data: unknown, override: string): unknown {
  const error = (cause: string): InputError => new InputError(`--set ${override}`, cause);
  const fail = (cause: string): never => {
    throw error(cause);
  };
  within(LIMITS.caseBytes, override.length, "--set");
  const key = KEY.exec(override)?.[0] ?? fail("expected KEY=VALUE, as in time.steps=20 or boundaries[0].pressure=0");
  const steps = stepsOf(key);
  if (steps.includes("__proto__")) fail("__proto__ cannot be a key");
  within(LIMITS.caseNesting, steps.length, error);
  const value = parseValue(override.slice(key.length + 1).trim(), error);
  const hasNetworks = isObject(data) && data.networks !== undefined;

  function replace(current: unknown, depth: number): unknown {
    if (depth === steps.length) return value;
    const step = steps[depth];
    const isIndex = /^\d+$/.test(step);
    const parentName = steps.slice(0, depth).join(".");
    const isNamed = NAMED_COLLECTIONS.test(parentName) || (hasNetworks && BY_NETWORK.test(parentName));
    const startsList = isIndex && !isObject(current) && !isNamed;
    if (Array.isArray(current) || startsList) {
      const items: unknown[] = Array.isArray(current) ? [...(current as unknown[])] : [];
      const index = Number(step);
      if (!isIndex) fail(`${parentName} is a list, so "${step}" must be an index`);
      if (index > items.length)
        fail(`${parentName} has a length of ${items.length}, so index ${index} would leave a gap`);
      items[index] = replace(items[index], depth + 1);
      return items;
    }
    const entries = new Map(isObject(current) ? Object.entries(current) : []);
    const replacement = replace(entries.get(step), depth + 1);
    if (replacement === null) entries.delete(step);
    else entries.set(step, replacement);
    return Object.fromEntries(entries);
  }

  return replace(data, 0);
}

/** A number, `true`, `false`, `null`, quoted text, `[…]` or `{…}` as in YAML. Anything else is text as it stands. */
function parseValue(text: string, error: (cause: string) => InputError): unknown {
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
