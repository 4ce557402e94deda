import { strideOf } from "../../kernels/operators.js";
import type { Case } from "../case/types.js";
import { nodesOn } from "../fem/patch.js";
import type { Space } from "../fem/space.js";
import { rangeOf } from "../index-arrays.js";
import { gather } from "../linalg/arrays.js";
import { digestOf, logarithms } from "../linalg/digest.js";
import type { Storage } from "../schemes/system.js";
import type { BiotModel } from "./biot.js";
import { boundaryNames } from "./conditions.js";

/**
 * A field's entries in an order that follows from the mesh alone: node by node, by the lower and then the higher index
 * of the two points between which each lies. The solver's own order may then change without spoiling checkpoints.
 */
function storedEntries({ grid, ends, nodeCount }: Space, components: number): Uint32Array {
  const { vertexOfPoint } = grid;
  const pointOf = new Uint32Array(grid.vertexCount);
  vertexOfPoint.forEach((vertex, point) => vertex >= 0 && (pointOf[vertex] = point));
  const keys = new Float64Array(nodeCount).map((_, node) => {
    const [a, b] = [pointOf[ends[2 * node]], pointOf[ends[2 * node + 1]]];
    return Math.min(a, b) * vertexOfPoint.length + Math.max(a, b);
  });
  const nodes = rangeOf(0, nodeCount).sort((a, b) => keys[a] - keys[b]);
  const stride = strideOf(components);
  return new Uint32Array(nodeCount * components).map(
    (_, k) => nodes[Math.floor(k / components)] * stride + (k % components),
  );
}

export function biotStorage(
  model: Omit<BiotModel, "system">,
  { mass = "consistent" }: Case,
  freePressure: Float64Array,
): Storage {
  const { displacement, pressure, materials, conditions, fixedDisplacement, start } = model;
  const { mesh, dimension: d, gridCell } = pressure.grid;
  const [u, p] = [storedEntries(displacement, d), storedEntries(pressure, 1)];
  const properties = [
    ...(["lambda", "mu", "alpha", "storage"] as const).map((key) => materials.field((material) => material[key])),
    ...[0, 1, 2, 3, 4, 5].map((k) => materials.field(({ mobility }) => mobility[k])),
  ];
  // What is left of a motion shows the direction of every slide, and the nodes of every tie.
  const motion = new Float64Array(fixedDisplacement.freedom.free.length);
  u.forEach((entry, k) => (motion[entry] = 1 + (k % 7)));
  const leaks = new Float64Array(pressure.nodeCount);
  for (const { site, conductance } of conditions.robin) {
    const { cellNodes } = nodesOn(site.patch, pressure);
    cellNodes.forEach((node, k) => (leaks[node] += conductance * site.patch.measures[Math.floor(k / d)]));
  }
  const { state, isOrigin } = start;
  return {
    u,
    p,
    parts: {
      "mesh size": `${mesh.points.length} ${mesh.cells.length}`,
      "mesh cells": digestOf(mesh.cells),
      "mesh points": digestOf(mesh.points.map((x, k) => x - mesh.points[k % d])),
      elements: `${displacement.element.degree} ${mass}`,
      materials: digestOf(...properties.map((field) => logarithms(gather(field, gridCell)))),
      // The balance's amounts go by these names.
      "boundary names": JSON.stringify(boundaryNames(conditions)),
      supports: digestOf(gather(fixedDisplacement.freePartOf(motion), u)),
      drainage: digestOf(gather(freePressure, p), logarithms(gather(leaks, p))),
      "kind of start": `${typeof state === "string" ? state : "given"} ${isOrigin}`,
      "initial pressure": digestOf(typeof state === "string" ? [] : gather(state, p)),
    },
  };
}
