import { GrowingArray } from "./growing-array.js";
import type { GroupPart } from "./raw-mesh.js";

/** A group for each number, named by it, of the places where it stands. */
export function groupsByLabel(labels: Float64Array): (GroupPart & { elements: Uint32Array })[] {
  const places = new Map<number, GrowingArray<Uint32Array>>();
  for (let i = 0; i < labels.length; i++) {
    let list = places.get(labels[i]);
    if (!list) places.set(labels[i], (list = new GrowingArray<Uint32Array>(Uint32Array)));
    list.push(i);
  }
  return Array.from(places, ([label, list]) => ({ name: String(label), elements: list.toArray() }));
}

/** Points with the label 0 are in no set. */
export function nodeSetsByLabel(labels: Float64Array): Record<string, Uint32Array> {
  const marked = groupsByLabel(labels).filter(({ name }) => name !== "0");
  return Object.fromEntries(marked.map(({ name, elements }) => [name, elements]));
}
