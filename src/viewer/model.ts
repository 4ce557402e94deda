import type { Vector } from "../mesh/geometry.js";
import type { Mesh } from "../mesh/mesh.js";
import type { AnyFields } from "../run/quantities.js";
import { type ColourMap, colourMap, heatMap, REGION_RANGE, regionMap } from "./colours.js";
import { anchor } from "./geometry/anchor.js";
import { Body } from "./geometry/body.js";
import { ON_THE_CUT, type Plane, planeThrough } from "./geometry/plane.js";
import { skinOfCells, skinOfFaces } from "./geometry/skin.js";
import type { Colouring } from "./geometry/vertices.js";
import { latest } from "./latest.js";
import type { Values } from "./quantities.js";
import { isLogarithmic, type Range } from "./scales.js";
import { Series } from "./series.js";
import { Shape } from "./shape.js";
import type { ViewSettings } from "./types.js";

/** A marked group: a surface, or else the point indices of segments or of single dots. */
export interface Highlight {
  shape?: Shape;
  segments?: Uint32Array;
  dots?: Uint32Array;
}

export interface Marker {
  name: string;
  place: Vector;
  isCutAway: boolean;
}

export function groupOf(mesh: Mesh, { kind, name }: NonNullable<ViewSettings["highlight"]>): Uint32Array | undefined {
  const groups = mesh[kind] ?? {};
  return Object.hasOwn(groups, name) ? groups[name] : undefined;
}

/** All that a viewer derives from one mesh, whichever way it is looked at. */
export class Model {
  readonly body: Body;
  readonly shape: Shape;
  readonly series: Series;
  private anchors = new Map<string, ReturnType<typeof anchor>>();

  constructor(readonly mesh: Mesh) {
    this.body = new Body(mesh);
    this.shape = new Shape(this.body, skinOfCells(this.body));
    this.series = new Series(this.body);
  }

  plane({ cut }: ViewSettings): Plane | undefined {
    return cut ? this.planeOf(cut) : undefined;
  }

  /** The deformed points. */
  points(settings: ViewSettings): Float64Array {
    return this.deformed(this.series.fields, this.series.deformation(settings));
  }

  colouring(settings: ViewSettings): Colouring & { map: ColourMap } {
    const { series } = this;
    return this.colouringOf(series.values(settings), series.quantity(settings), ...series.range(settings));
  }

  highlight({ highlight }: ViewSettings): Highlight | undefined {
    const group = highlight && groupOf(this.mesh, highlight);
    return group ? this.highlightOf(highlight.kind, group) : undefined;
  }

  markers(settings: ViewSettings): Marker[] {
    const [points, plane, known] = [this.points(settings), this.plane(settings), this.anchors];
    this.anchors = new Map();
    return Object.entries(settings.markers).map(([name, point]) => {
      const resting = this.body.place(point);
      const follow = known.get(String(point)) ?? anchor(this.body, resting);
      this.anchors.set(String(point), follow);
      return { name, place: follow(points), isCutAway: plane !== undefined && plane.heightOf(resting) > ON_THE_CUT };
    });
  }

  private readonly planeOf = latest((cut: NonNullable<ViewSettings["cut"]>) => planeThrough(this.body, cut));

  private readonly deformed = latest((fields: AnyFields | undefined, factor: number) =>
    this.body.deformed(fields?.displacement, factor),
  );

  private readonly colouringOf = latest((values: Values, quantity: ViewSettings["quantity"], ...range: Range) => {
    if (quantity === "regions") return { values, range: REGION_RANGE, map: regionMap() };
    if (quantity === "temperature") return { values, range, map: heatMap() };
    if (!isLogarithmic(quantity, range)) return { values, range, map: colourMap(range) };
    const logarithms = range.map(Math.log) as Range;
    return { values: { ...values, data: values.data.map(Math.log) }, range: logarithms, map: colourMap(logarithms) };
  });

  private readonly highlightOf = latest((kind: string, group: Uint32Array): Highlight => {
    const { body } = this;
    if (kind === "nodeSets") return { dots: group };
    if (kind === "regions") return { shape: new Shape(body, skinOfCells(body, group)) };
    if (this.mesh.dimension === 2) return { segments: group };
    return { shape: new Shape(body, skinOfFaces(body, { corners: group, cells: new Uint32Array(group.length / 3) })) };
  });
}
