import type { Body } from "./geometry/body.js";
import { cornerNormals } from "./geometry/normals.js";
import type { Plane } from "./geometry/plane.js";
import { cutSheet, type Sheet, wholeSheet } from "./geometry/sheet.js";
import type { Skin } from "./geometry/skin.js";
import { type Colouring, type Pose, sheetVertices } from "./geometry/vertices.js";
import { latest } from "./latest.js";

/** A skin on its way to the renderer. Each stage is redone only when its own inputs change. */
export class Shape {
  constructor(
    private readonly body: Body,
    readonly skin: Skin,
  ) {}

  readonly sheet = latest((plane: Plane | undefined): Sheet =>
    plane ? cutSheet(this.skin, this.body.mesh.cells, plane.heights) : wholeSheet(this.skin),
  );

  readonly vertices = latest((plane: Plane | undefined, points: Float64Array, colouring: Colouring | undefined) =>
    sheetVertices(this.sheet(plane), this.pose(points), colouring),
  );

  private readonly pose = latest((points: Float64Array): Pose => {
    const { skin } = this;
    const isFlat = this.body.mesh.dimension === 2;
    return { skin, points, normals: isFlat ? undefined : cornerNormals(points, skin.corners, skin.creased) };
  });
}
