import type { Selection, Selections } from "../case/types.js";
import { show } from "../case/wording.js";
import { InputError } from "../errors.js";
import type { Mesh } from "../mesh/mesh.js";
import { describeBounds } from "./bounds.js";
import { type Kind, type SelectionSources, Selector } from "./selector.js";

/** Node sets come first, as the others may use them. */
const KINDS = ["nodeSets", "regions", "boundaries"] as const;
const WORDS: Record<Kind, { group: string; member: string; rule: string }> = {
  nodeSets: { group: "node set", member: "point", rule: "" },
  regions: { group: "region", member: "cell", rule: "; a formula has to hold at its centre" },
  boundaries: {
    group: "boundary",
    member: "facet of the surface",
    rule: "; a comparison has to hold at all its corners",
  },
};

/** The mesh with further groups. It shares all else with `given`, which stays as it is. */
export async function applySelections(given: Mesh, selections: Selections, sources: SelectionSources): Promise<Mesh> {
  const mesh = { ...given };
  const selector = new Selector(mesh, sources);
  for (const kind of KINDS) {
    const entries = Object.entries(selections[kind] ?? {});
    if (entries.length === 0) continue;
    const groups = (mesh[kind] = { ...mesh[kind] });
    for (const [name, selection] of entries) {
      const place = `select.${kind}.${name}`;
      checkName(given, kind, name, place);
      const members = await selector.select(kind, selection, place);
      if (members.length === 0) throw new InputError(place, whyEmpty(mesh, kind, selection));
      groups[name] = members;
    }
  }
  return mesh;
}

function checkName(mesh: Mesh, kind: Kind, name: string, place: string): void {
  if (Object.hasOwn(mesh[kind] ?? {}, name)) {
    throw new InputError(place, `the mesh already has a ${WORDS[kind].group} ${show(name)}; choose another name`);
  }
  if (kind === "nodeSets" && Object.hasOwn(mesh.boundaries, name)) {
    throw new InputError(
      place,
      `the mesh already has a boundary ${show(name)}, which "on" would take for this; choose another name`,
    );
  }
  if (kind === "regions" && name === "default") {
    throw new InputError(place, '"default" stands for the cells of no other region; choose another name');
  }
}

function whyEmpty(mesh: Mesh, kind: Kind, selection: Selection): string {
  const { member, rule } = WORDS[kind];
  if (typeof selection === "string") return `${show(selection)} holds for no ${member}${rule}. ${describeBounds(mesh)}`;
  const source = "nodes" in selection ? `the node set ${show(selection.nodes)}` : selection.file;
  if (kind === "nodeSets") return `${source} has no point that a cell uses`;
  return `no ${member} lies within ${source}${kind === "boundaries" ? '. For single points, name a node set in "on"' : ""}`;
}
