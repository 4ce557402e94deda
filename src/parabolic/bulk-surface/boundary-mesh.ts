// The dynamic boundary as a mesh of its own.
import { InputError } from "../../errors.js";
import { distinctNodes, nodesOn } from "../../fem/patch.js";
import { concatenate, selectRows } from "../../index-arrays.js";
import { LIMITS, within } from "../../limits.js";
import { mergeRepeats } from "../../mesh/formats/merge-repeats.js";
import { difference } from "../../mesh/geometry.js";
import type { MeshEquation, SurfaceSettings } from "../mesh/equation.js";
import { facetsOn } from "../mesh/facets.js";
import { type Setting, sitesOn } from "../mesh/setting.js";
import { type Simplices, surfaceOf } from "../mesh/simplices.js";
import { subdivide, type Subdivision } from "./subdivision.js";

export interface BoundaryMesh extends Subdivision {
  /** The body's node at each coarse node. */
  trace: Uint32Array;
  /** For each coarse cell, the entry of `boundaries` that holds there. */
  owners: Uint32Array;
  /** By fine node. */
  isFixed: Uint8Array;
}

export function longestEdges({ points, cellNodes, nodesPerCell: n, measures }: Simplices): number[] {
  return Array.from(measures, (_, cell) => {
    const corners = [...cellNodes.subarray(n * cell, n * (cell + 1))];
    return Math.max(...corners.map((node, k) => Math.hypot(...difference(points, node, corners[(k + 1) % n]))));
  });
}

function divisionsOf(coarse: Simplices, { divisions = 1, size }: SurfaceSettings): number[] {
  // An edge that is a whole number of sizes long must not get another part by rounding.
  const counts = longestEdges(coarse).map((edge) => (size ? Math.ceil((edge / size) * (1 - 1e-9)) : divisions));
  if (coarse.nodesPerCell === 3) counts.fill(counts.reduce((a, b) => Math.max(a, b)));
  const cells = counts.reduce((sum, count) => sum + count ** (coarse.nodesPerCell - 1), 0);
  within(LIMITS.cells, cells, size ? "surface.size" : "surface.divisions");
  return counts;
}

/** A fine node is fixed if it lies on a fixed vertex or facet, or on an edge of one. */
function fixedNodes(
  equation: MeshEquation,
  { space }: Setting,
  { hats }: Subdivision,
  trace: Uint32Array,
  isHeld: Uint8Array,
): Uint8Array {
  const keyOf = (vertices: Iterable<number>): string => Uint32Array.from(vertices).sort().join();
  const [onTrace, held] = [new Set(trace), new Set<string>()];
  equation.boundaries!.forEach(({ on, value }, k) => {
    for (const { patch } of value === undefined ? [] : sitesOn(space.grid, on, `boundaries[${k}].on`)) {
      const { cellNodes, nodesPerCell } = nodesOn(patch, space);
      for (let at = 0; at < cellNodes.length; at += nodesPerCell) {
        const shared = [...cellNodes.subarray(at, at + nodesPerCell)].filter((vertex) => onTrace.has(vertex));
        if (shared.length > 1) held.add(keyOf(shared));
        if (shared.length === 3) shared.forEach((_, corner) => held.add(keyOf(shared.toSpliced(corner, 1))));
      }
    }
  });
  return new Uint8Array(hats.rowCount).map((_, node) => {
    if (node < trace.length) return isHeld[trace[node]];
    const ends = hats.column.subarray(hats.rowStart[node], hats.rowStart[node + 1]).map((end) => trace[end]);
    return Number(isHeld[ends[0]] === 1 && held.has(keyOf(ends)));
  });
}

/** @param isHeld 1 at the body's fixed nodes. */
export function boundaryMesh(equation: MeshEquation, setting: Setting, isHeld: Uint8Array): BoundaryMesh {
  const { body } = setting;
  const n = body.nodesPerCell - 1;
  const lists = equation.boundaries!.map(({ on, dynamic }, k) =>
    dynamic ? facetsOn(setting, on, `boundaries[${k}].on`) : new Uint32Array(),
  );
  const { simplices: facets, indexOf } = mergeRepeats(concatenate(lists), n);
  const owners = new Uint32Array(facets.length / n);
  let next = 0;
  lists.forEach(({ length }, k) =>
    indexOf.subarray(next, (next += length / n)).forEach((facet) => (owners[facet] = k)),
  );

  const trace = distinctNodes({ ...body, cellNodes: facets });
  if (trace.every((vertex) => isHeld[vertex]))
    throw new InputError(
      `boundaries[${owners[0]}].dynamic`,
      "has no effect, since every node of the dynamic boundary has a fixed value",
    );
  const nodeOf = new Uint32Array(body.nodeCount);
  trace.forEach((vertex, node) => (nodeOf[vertex] = node));
  const coarse = surfaceOf(
    selectRows(body.points, 3, trace),
    facets.map((vertex) => nodeOf[vertex]),
    n,
  );
  const mesh = subdivide(coarse, divisionsOf(coarse, equation.surface ?? {}));
  return { ...mesh, trace, owners, isFixed: fixedNodes(equation, setting, mesh, trace, isHeld) };
}
