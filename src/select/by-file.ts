import { InputError } from "../errors.js";
import { appendTo, indicesWhere, rangeOf } from "../index-arrays.js";
import { type RawMesh, SHAPES, topDimension } from "../mesh/formats/raw-mesh.js";
import { centreOf, formatPosition } from "../mesh/geometry.js";
import type { Mesh } from "../mesh/mesh.js";
import { countBelow } from "../search.js";
import { describeBounds } from "./bounds.js";
import { matchPoints } from "./match-points.js";

const AXES = { xyz: [0, 1, 2], xy: [0, 1], xz: [0, 2], yz: [1, 2] };

/** A mesh file of a part of the body, in terms of the body's points. */
export class Part {
  /** The highest dimension of its elements. Those of a lower one are ignored. */
  readonly dimension: number;
  /** The body's points at the corners of its elements. */
  readonly points: Uint32Array;
  /** A point of the body → the elements that have it as a corner, in ascending order. */
  private readonly elementsAt = new Map<number, number[]>();
  private readonly coordinates: Float64Array;
  private readonly elements: Uint32Array[];
  private readonly isFilled: Uint8Array;

  constructor(
    private readonly mesh: Mesh,
    tolerances: Float64Array,
    raw: RawMesh,
    scale: number,
    private readonly fail: (cause: string) => InputError,
  ) {
    const blocks = raw.blocks.filter(({ nodes }) => nodes.length > 0);
    this.dimension = topDimension(blocks);
    this.elements = blocks
      .filter(({ type }) => SHAPES[type.shape].dimension === this.dimension)
      .flatMap(({ type: { shape, nodesPerElement }, nodes }) =>
        cornersOf(nodes, nodesPerElement, SHAPES[shape].corners),
      );
    if (blocks.length === 0) this.elements = cornersOf(rangeOf(0, raw.points.length / 3), 1, 1);
    this.isFilled = new Uint8Array(this.elements.length);

    const axes = AXES[mesh.dimension === 3 ? "xyz" : (mesh.plane ?? "xy")];
    this.coordinates = raw.points.filter((_, i) => axes.includes(i % 3)).map((coordinate) => coordinate * scale);
    const wanted = Uint32Array.from(new Set(this.elements.flatMap((corners) => [...corners])));
    const matches = matchPoints(mesh, tolerances, this.coordinates, wanted, fail);
    const strays = wanted.filter((point) => !matches.has(point));
    if (strays.length > 0) {
      throw fail(
        `the mesh has no point at ${this.show(strays[0])}. Of this file's ${wanted.length} points it lacks ` +
          `${strays.length}, so the two do not belong together. ${describeBounds(mesh)}`,
      );
    }

    this.elements.forEach((corners, element) => {
      for (const corner of corners) this.attach(matches.get(corner)!, element);
    });
    if (this.dimension === 3) this.attachCentres(tolerances);
    for (const list of this.elementsAt.values()) list.sort((a, b) => a - b);
    this.points = Uint32Array.from(this.elementsAt.keys());
  }

  /** Whether one element has all the corners of a facet or cell of the body. */
  contains(simplices: Uint32Array, index: number, size: number): boolean {
    const lists: number[][] = [];
    for (let k = 0; k < size; k++) {
      const list = this.elementsAt.get(simplices[index * size + k]);
      if (!list) return false;
      lists.push(list);
    }
    // From the shortest, since one corner may be the hub of a fan.
    const [shortest, ...others] = lists.sort((a, b) => a.length - b.length);
    const shared = shortest.filter((element) => others.every((list) => list[countBelow(list, element)] === element));
    for (const element of shared) this.isFilled[element] = 1;
    return shared.length > 0;
  }

  /** Throws if `contains` has found nothing in some element, which would leave a hole in the selection. */
  requireFilled(what: string): void {
    const element = this.isFilled.indexOf(0);
    if (element < 0) return;
    const corners = [...this.elements[element]].map((point) => this.show(point)).join(", ");
    throw this.fail(
      `the mesh has no ${what} in the element with the corners ${corners}. The file has to be cut from this mesh`,
    );
  }

  private attach(points: number[], element: number): void {
    for (const point of points) appendTo(this.elementsAt, point, element);
  }

  /** A badly distorted solid is split around a new point at its centre, which the part's file does not have. */
  private attachCentres(tolerances: Float64Array): void {
    const { elements, coordinates, mesh } = this;
    if (mesh.dimension === 2) return;
    const solids = indicesWhere(elements.length, (element) => elements[element].length > 4);
    const centres = new Float64Array(3 * elements.length);
    for (const solid of solids) centres.set(centreOf(coordinates, [...new Set(elements[solid])]), 3 * solid);
    for (const [solid, points] of matchPoints(mesh, tolerances, centres, solids, this.fail)) this.attach(points, solid);
  }

  private show(point: number): string {
    const { dimension } = this.mesh;
    return formatPosition(this.coordinates.subarray(point * dimension, (point + 1) * dimension));
  }
}

function cornersOf(nodes: Uint32Array, nodesPerElement: number, corners: number): Uint32Array[] {
  return Array.from({ length: nodes.length / nodesPerElement }, (_, element) =>
    nodes.subarray(element * nodesPerElement, element * nodesPerElement + corners),
  );
}
