import { InputError } from "../errors.js";
import { type CaseField, isHeat } from "./fields.js";
import type { Boundary, Expression } from "./types.js";
import { show } from "./wording.js";

const acts = (load: Expression | undefined): boolean => load !== undefined && load !== 0;

/** What is wrong with giving `key` where `other` holds too. Two fixed values are no fault: the later one wins. */
function conflictOf(
  own: Boundary,
  other: Boundary,
  fields: readonly CaseField[],
): [key: string, rival: string, why: string] | undefined {
  for (const field of fields) {
    const flux = (["inflow", "robin"] as const).find((key) => field.read(own, key) !== undefined);
    if (!flux || field.read(other, "pressure") === undefined) continue;
    const why = `a fixed ${isHeat(field) ? "temperature" : "pressure"} determines the flux`;
    return [field.keyOf(flux), field.keyOf("pressure"), why];
  }

  const { displacement = [] } = other;
  const isClamped = displacement.length > 0 && !displacement.includes(null);
  const normal = other.normalDisplacement !== undefined ? "normalDisplacement" : isClamped ? "displacement" : undefined;
  if (normal && own.rigidPlate) return ["rigidPlate", normal, "a plate's force determines how far it moves"];
  if (own !== other) return undefined;

  // Between entries this is allowed, since one pressure on all sides of a supported body is a fair way to load it.
  const why = "the support would take the whole load";
  if (normal && acts(own.normalLoad)) return ["normalLoad", normal, why];
  const isHeld = (load: Expression, c: number): boolean => acts(load) && (displacement[c] ?? null) !== null;
  return own.traction?.some(isHeld) ? ["traction", "displacement", why] : undefined;
}

/** Refuses conditions on one boundary that cannot both hold, within an entry or between two. */
export function checkContradictions(boundaries: readonly Boundary[], fields: readonly CaseField[]): void {
  const entriesOn = new Map<string, number[]>();
  boundaries.forEach(({ on }, index) => {
    for (const name of new Set([on].flat())) entriesOn.set(name, [...(entriesOn.get(name) ?? []), index]);
  });
  for (const [name, entries] of entriesOn) {
    for (const i of entries) {
      for (const j of entries) {
        const [key, rival, why] = conflictOf(boundaries[i], boundaries[j], fields) ?? [];
        if (key === undefined) continue;
        const where = i === j ? "" : ` of boundaries[${j}], also on ${show(name)},`;
        throw new InputError(
          `boundaries[${i}]`,
          `${rival}${where} and ${key} contradict each other: ${why}. Remove one`,
        );
      }
    }
  }
}
