import { nameOfField } from "../case/fields.js";
import type { Case } from "../case/types.js";
import { nodesOn } from "../fem/patch.js";
import type { Space } from "../fem/space.js";
import { firstCells, storedEntries } from "../fem/stored-order.js";
import { concatenate } from "../index-arrays.js";
import { gather } from "../linalg/arrays.js";
import { type Digest, digestOf, logarithms } from "../linalg/digest.js";
import type { Storage } from "../schemes/system.js";
import type { BiotModel } from "./biot.js";
import { boundaryNames } from "./conditions.js";
import type { FlowField } from "./flow-field.js";
import type { TotalPressureModel } from "./total-pressure.js";

/** The conductance that each node has to the outside. */
function leaksOf({ robin }: FlowField, space: Space): Float64Array {
  const leaks = new Float64Array(space.nodeCount);
  for (const { site, conductance } of robin) {
    const { cellNodes, nodesPerCell } = nodesOn(site.patch, space);
    cellNodes.forEach((node, k) => (leaks[node] += conductance * site.patch.measures[Math.floor(k / nodesPerCell)]));
  }
  return leaks;
}

/** The total pressure is stored behind the displacement, in Pa. */
function storedTotalPressure(
  { space, entries, units }: TotalPressureModel,
  u: Uint32Array,
): { entries: Pick<Storage, "u" | "uUnits">; interfaces: Digest } {
  const nodes = storedEntries(space, 1);
  const uUnits = new Float64Array(u.length + nodes.length).fill(1);
  uUnits.set(gather(units, nodes), u.length);
  return {
    entries: { u: concatenate([u, nodes.map((node) => entries[node])]), uUnits },
    interfaces: digestOf(gather(firstCells(space), nodes)),
  };
}

export function biotStorage(
  model: Omit<BiotModel, "system">,
  { mass = "consistent", networks, referenceTemperature }: Case,
  freePressure: Float64Array,
): Storage {
  const { displacement, pressure, flow, conditions, fixedDisplacement, start, formulation, totalPressure } = model;
  const { mesh, dimension: d, gridCell } = pressure.grid;
  const [u, nodes] = [storedEntries(displacement, d), storedEntries(pressure, 1)];
  const isStacked = flow.fields.length > 1;
  const entries = flow.fields.map((_, j) => nodes.map((node) => node * flow.stack.count + j));
  const digestByCell = (properties: Float64Array[]): Digest =>
    digestOf(...properties.map((values) => logarithms(gather(values, gridCell))));
  const properties = flow.fields.flatMap(({ materials }) => [
    ...(["lambda", "mu", "alpha", "storage"] as const).map((key) => materials.field((material) => material[key])),
    ...[0, 1, 2, 3, 4, 5].map((k) => materials.field(({ mobility }) => mobility[k])),
    ...(flow.heat === undefined ? [] : [materials.field(({ poreExpansion }) => poreExpansion)]),
  ]);
  // What is left of a motion shows the direction of every slide, and the nodes of every tie.
  const motion = new Float64Array(fixedDisplacement.freedom.free.length);
  u.forEach((entry, k) => (motion[entry] = 1 + (k % 7)));
  const drainage = flow.fields.flatMap((field, j) => [
    gather(freePressure, entries[j]),
    logarithms(gather(leaksOf(field, pressure), nodes)),
  ]);
  const links = flow.links.map((link) => ({ ...link, pair: link.between.toSorted().join() }));
  links.sort((a, b) => (a.pair < b.pair ? -1 : 1));
  const { state, isSteady, isOrigin } = start;
  const initial = flow.fields.map(({ keys }, j) => [
    `initial ${nameOfField(keys)}`,
    digestOf(typeof state === "string" || isSteady[j] ? [] : gather(flow.valuesIn(state)[j], nodes)),
  ]);
  const total = totalPressure && storedTotalPressure(totalPressure, u);
  return {
    u,
    ...total?.entries,
    p: concatenate(entries),
    ...(isStacked && { fields: flow.fields.map(({ keys, unit }) => ({ name: nameOfField(keys), unit })) }),
    parts: {
      ...(networks && { networks: JSON.stringify(networks) }),
      ...(referenceTemperature && { "reference temperature": String(referenceTemperature) }),
      "mesh size": `${mesh.points.length} ${mesh.cells.length}`,
      "mesh cells": digestOf(mesh.cells),
      "mesh points": digestOf(mesh.points.map((x, k) => x - mesh.points[k % d])),
      formulation,
      // Older files have no formulation but this.
      elements: `${displacement.element.degree} ${mass}${total ? " total" : ""}`,
      ...(total && { "interfaces between materials": total.interfaces }),
      materials: digestByCell(properties),
      "permeability laws": model.permeability?.digest() ?? "none",
      ...(networks && {
        "pairs of networks": links.map(({ pair }) => pair).join(" "),
        exchange: digestByCell(links.map(({ coefficient }) => coefficient)),
      }),
      // The balance's amounts go by these names.
      "boundary names": JSON.stringify(boundaryNames(conditions)),
      supports: digestOf(gather(fixedDisplacement.freePartOf(motion), u)),
      drainage: digestOf(...drainage),
      "kind of start": `${typeof state === "string" ? state : "given"} ${isOrigin}`,
      ...(isStacked && { "steady fields at the start": isSteady.join() }),
      ...(Object.fromEntries(initial) as Storage["parts"]),
    },
  };
}
