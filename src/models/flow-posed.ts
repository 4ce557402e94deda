// Whether the flow equations determine their fields.
import { isHeat, nameOfField } from "../case/fields.js";
import type { ResolvedMaterial } from "../case/material.js";
import { alternatives, show } from "../case/wording.js";
import { InputError } from "../errors.js";
import type { Piece } from "../fem/pieces.js";
import { nodesAt } from "../fem/site.js";
import type { Space } from "../fem/space.js";
import type { Flow } from "./flow.js";
import type { Start } from "./start.js";

export interface FlowSetting {
  linear: Space;
  flow: Flow;
  start: Start;
  /** The key that asks for the state from which the run starts. */
  initialKey: string;
}

/** The fields, in groups that exchange fluid somewhere in some cells. An undrained start leaves no time for that. */
function groupsIn({ flow, start }: FlowSetting, cells: readonly number[]): number[][] {
  let groupOf = flow.fields.map((_, j) => j);
  for (const { between, coefficient } of start.state === "undrained" ? [] : flow.links) {
    const [a, b] = between.map((j) => groupOf[j]);
    if (cells.some((cell) => coefficient[cell] > 0)) groupOf = groupOf.map((group) => (group === a ? b : group));
  }
  return [...new Set(groupOf)].map((group) => [...groupOf.keys()].filter((j) => groupOf[j] === group));
}

const networksOf = ({ fields }: Flow, group: readonly number[]): string =>
  fields[0].keys.network === undefined
    ? ""
    : ` in network ${alternatives(group.map((j) => show(fields[j].keys.network)))}`;

/** Refuses materials in which a field has nothing to go by: no flow, no storage and no partner in an exchange. */
export function requireDeterminedInCells(setting: FlowSetting): void {
  const { linear, flow, start, initialKey } = setting;
  const flows = ({ mobility }: ResolvedMaterial): boolean =>
    start.state !== "undrained" && mobility.some((entry) => entry > 0);
  if (flow.fields.every(({ materials }) => materials.inUse.every(flows))) return;
  let seen: unknown;
  for (let cell = 0; cell < linear.grid.cellCount; cell++) {
    const parts = flow.fields.map(({ materials }) => materials.of(cell));
    if (parts[0] === seen && flow.links.length === 0) continue;
    seen = parts[0];
    const place = `materials.${parts[0].name}`;
    const still = groupsIn(setting, [cell]).filter((group) => !group.some((j) => flows(parts[j])));
    const open = still.find((group) => group.every((j) => start.isSteady[j]));
    if (open) {
      const { keys } = flow.fields[open[0]];
      throw new InputError(
        initialKey,
        `a steady state leaves the ${nameOfField(keys)} open in ${place}, whose ${keys.keyOf("permeability")} is 0. Give it a small one, or give initial.${keys.keyOf("pressure")}`,
      );
    }
    // The solid can stand in for the storage of one group, but it feels only the sum of several.
    const rigid = still.filter((group) => group.every((j) => parts[j].storage === 0));
    if (rigid.length === 0 || (rigid.length === 1 && rigid[0].some((j) => parts[j].alpha > 0))) continue;
    const cause = `${rigid.length === 1 ? "alpha and " : ""}storage 0 and no flow${networksOf(flow, rigid.flat())}`;
    const remedy = start.state === "undrained" && rigid.length > 1 ? "" : " or permeability";
    throw new InputError(place, `with ${cause}, nothing determines its pressure. Give it some storage${remedy}`);
  }
}

/**
 * Makes the check that the level of each field is determined in a connected piece of the mesh.
 * @param canDilate Whether a uniform pressure on some cells, with that alpha, pushes on any free displacement.
 */
export function levelCheck(
  setting: FlowSetting,
  canDilate: (cells: readonly number[], alpha: (cell: number) => number) => boolean,
): (piece: Piece, body: string) => void {
  const { linear, flow, start, initialKey } = setting;
  const { fields } = flow;
  const drained = fields.map(({ fixings, robin }) => {
    const marks = new Uint8Array(linear.nodeCount);
    for (const { site } of [...fixings, ...robin]) for (const vertex of nodesAt(site, linear)) marks[vertex] = 1;
    return marks;
  });

  return ({ cells, vertices }, body) => {
    const groups = groupsIn(setting, cells);
    const isSealed = (group: readonly number[]): boolean =>
      !group.some((j) => vertices.some((vertex) => drained[j][vertex]));
    const open = groups.find((group) => group.every((j) => start.isSteady[j]) && isSealed(group));
    if (open) {
      throw new InputError(
        initialKey,
        isHeat(fields[open[0]].keys)
          ? `a steady state needs a temperature or convection condition, but ${body} is insulated all round. Give one, or start from initial.temperature`
          : `a steady state needs a pressure or robin condition${networksOf(flow, open)}, but ${body} is sealed all round. Let it drain somewhere, or start from initial.pressure`,
      );
    }
    const storesNothing = (j: number): boolean => cells.every((cell) => fields[j].materials.of(cell).storage === 0);
    const rigid = groups.filter(
      (group) => group.every(storesNothing) && (start.state === "undrained" || isSealed(group)),
    );
    if (rigid.length === 0) return;
    const alpha = (cell: number): number => rigid[0].reduce((sum, j) => sum + fields[j].materials.of(cell).alpha, 0);
    if (rigid.length === 1 && canDilate(cells, alpha)) return;
    const [held, freeing] = rigid.length === 1 ? [", cannot change its volume", "free or "] : ["", ""];
    throw new InputError(
      isSealed(rigid[0]) ? "boundaries" : "initial",
      `${body} has no storage${networksOf(flow, rigid.flat())}${held} and cannot drain, so nothing determines its pressure. Give it some storage, or ${freeing}drain a boundary`,
    );
  };
}
