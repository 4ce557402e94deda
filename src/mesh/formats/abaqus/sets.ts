import { LIMITS } from "../../../limits.js";
import { GrowingArray } from "../growing-array.js";
import type { Card } from "./cards.js";
import type { DataLines } from "./data-lines.js";
import { type AbaqusModel, type Items, NamedSet, type Scope } from "./model.js";

type Kind = "node" | "element";

/** Reads *NSET or *ELSET, whose data are numbers, ranges of numbers, or names of earlier sets. */
export function readSet(card: Card, model: AbaqusModel, scope: Scope): void {
  const { keyword, parameters } = card;
  const kind = keyword === "NSET" ? "node" : "element";
  const set = scope[kind].sets.named(card.required(keyword), parameters.has("INTERNAL"));
  const source = parameters.has("INSTANCE") ? model.instances.get(card.required("INSTANCE").toUpperCase()) : scope;
  if (!source) throw card.error(`there is no instance named ${card.required("INSTANCE")}`);

  const members = new GrowingArray<Uint32Array>(Uint32Array);
  if (kind === "node" && parameters.has("ELSET")) {
    const elements = model.membersOf(lookUp(card.required("ELSET"), "element", model, source, card));
    for (const element of elements) {
      const nodes = model.nodesOf(element);
      model.count(LIMITS.members, nodes.length);
      for (const node of nodes) members.push(node);
    }
  }
  for (const lines = card.lines(); lines.nextLine();) {
    if (parameters.has("GENERATE")) {
      if (lines.hasField()) readRange(lines, model, source[kind], members);
      continue;
    }
    while (lines.hasField()) {
      if (lines.atNumber()) {
        const index = indexOfTag(lines.integer(), kind, model, source);
        if (index !== undefined) members.push(index);
      } else {
        model.include(set, lookUp(lines.name(), kind, model, source, lines));
      }
    }
  }
  set.parts.add(members.toArray());
}

function readRange(lines: DataLines, model: AbaqusModel, items: Items, members: GrowingArray<Uint32Array>): void {
  const [first, last] = [lines.integer(), lines.integer()];
  const step = (lines.hasField() && lines.integer()) || 1;
  if (step < 0 || last < first)
    throw lines.error(`the range from ${first} to ${last} in steps of ${step} does not ascend`);
  model.count(LIMITS.members, Math.min(Math.floor((last - first) / step) + 1, items.tags.count));
  // A range may span unused numbers, and be far longer than the list of those in use.
  if ((last - first) / step > items.tags.count) {
    items.tags.forEach((place, tag) => {
      if (tag >= first && tag <= last && (tag - first) % step === 0) members.push(items.first + place);
    });
    return;
  }
  for (let tag = first; tag <= last; tag += step) {
    const index = items.indexOf(tag);
    if (index !== undefined) members.push(index);
  }
}

function indexOfTag(tag: number, kind: Kind, model: AbaqusModel, scope: Scope): number | undefined {
  const index = scope[kind].indexOf(tag);
  if (index === undefined) model.notices.add(`sets name ${kind}s that the mesh does not have, and go without them`);
  return index;
}

/** What a field refers to: a set or a number, either of which may follow an instance's name and a dot. */
export function lookUp(name: string, kind: Kind, model: AbaqusModel, scope: Scope, place: Card | DataLines): NamedSet {
  // meshio may write the number 7 as 7.0.
  const path = name
    .replace(/^(\d+)\.0*$/, "$1")
    .toUpperCase()
    .split(".");
  const own = scope[kind].sets.get(path.join("."));
  if (own) return own;

  const owner = path.length === 1 ? scope : model.instances.get(path[path.length - 2]);
  const last = path[path.length - 1];
  if (owner && /^\d+$/.test(last)) {
    const single = new NamedSet(name, true);
    const index = indexOfTag(Number(last), kind, model, owner);
    if (index !== undefined) single.parts.add(Uint32Array.of(index));
    return single;
  }
  const set = owner?.[kind].sets.get(last);
  if (!set) throw place.error(`no ${kind} set named ${JSON.stringify(name.slice(0, 80))} is defined before this line`);
  return set;
}
