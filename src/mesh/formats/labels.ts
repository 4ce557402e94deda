import { beyond, LIMITS, type Where } from "../../limits.js";
import { GrowingArray } from "./growing-array.js";
import type { GroupPart } from "./raw-mesh.js";

/** A group of the places where each number stands, in ascending order. One that `nameOf` gives no name makes none. */
export function groupsByLabel(
  labels: Float64Array,
  where: Where,
  nameOf: (label: number) => string | undefined = String,
): (GroupPart & { elements: Uint32Array })[] {
  const places = new Map<number, GrowingArray<Uint32Array>>();
  for (let i = 0; i < labels.length; i++) {
    let list = places.get(labels[i]);
    if (!list) places.set(labels[i], (list = new GrowingArray<Uint32Array>(Uint32Array)));
    if (places.size > LIMITS.records.most) throw beyond(LIMITS.records, where);
    list.push(i);
  }
  return [...places]
    .sort(([a], [b]) => a - b)
    .flatMap(([label, list]) => {
      const name = nameOf(label);
      return name === undefined ? [] : [{ name, elements: list.toArray() }];
    });
}

/** For formats in which 0 marks nothing. */
export function unlessZero(label: number): string | undefined {
  return label === 0 ? undefined : String(label);
}

/** Points with the label 0 are in no set. */
export function nodeSetsByLabel(labels: Float64Array, where: Where): Record<string, Uint32Array> {
  return Object.fromEntries(groupsByLabel(labels, where, unlessZero).map(({ name, elements }) => [name, elements]));
}
