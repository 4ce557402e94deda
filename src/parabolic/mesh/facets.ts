import { mass } from "../../../kernels/forms/biot.js";
import type { SparseMatrix } from "../../../kernels/operators.js";
import { InputError } from "../../errors.js";
import { nodesOn, normalOf } from "../../fem/patch.js";
import { concatenate } from "../../index-arrays.js";
import { cross, difference, dot, type Vector } from "../../mesh/geometry.js";
import type { Condition } from "./equation.js";
import { type Setting, sitesOn } from "./setting.js";
import { matrixOf, surfaceOf } from "./simplices.js";

/** The vertices of the facets of some boundaries. Triangles turn counter-clockwise as seen from outside. */
export function facetsOn({ space, body }: Setting, on: Condition["on"], place: string): Uint32Array {
  const lists = sitesOn(space.grid, on, place).map(({ patch }) => {
    const { cellNodes, nodesPerCell } = nodesOn(patch, space);
    for (let at = 0; nodesPerCell === 3 && at < cellNodes.length; at += 3) {
      const [a, b, c] = cellNodes.subarray(at, at + 3);
      const normal = cross(difference(body.points, b, a), difference(body.points, c, a));
      if (dot(normal, normalOf(patch, at / 3) as Vector) < 0) cellNodes.set([c, b], at + 1);
    }
    return cellNodes;
  });
  if (lists.some(({ length }) => length > 0)) return concatenate(lists);
  throw new InputError(place, "this needs facets, but the node set holds none of the body's surface");
}

/** ∫ u v over some boundaries, by the body's nodes. */
export function massOn(setting: Setting, on: Condition["on"], place: string): Promise<SparseMatrix> {
  const { host, body } = setting;
  const facets = surfaceOf(body.points, facetsOn(setting, on, place), body.nodesPerCell - 1);
  return matrixOf(host, mass, facets, { density: facets.measures.map(() => 1) });
}
