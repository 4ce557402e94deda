import * as vec3 from "gl-matrix/esm/vec3.js";
import type { Vector } from "../mesh/geometry.js";
import type { Mesh } from "../mesh/mesh.js";
import { Camera, middleOf, type Viewport } from "./camera.js";
import type { Pixel } from "./controls.js";
import { type Hit, hitSheet, restingPoint } from "./geometry/pick.js";
import { Model } from "./model.js";
import type { ViewSettings } from "./types.js";

/** Beyond this zoom, orbits turn about the surface in the middle of the view, which would otherwise swing out of it. */
const CLOSE_UP = 2;
/** A marker this share of the body behind the surface is still on it: its coordinates may have been rounded. */
const SKIN_DEEP = 5e-3;

/** A marker on the screen. */
export interface Mark {
  name: string;
  at: Pixel;
  /** Inside or behind the body, or in the part that is cut away. */
  isHidden: boolean;
}

/** How a view is looked at just now. */
export interface Look {
  settings: ViewSettings;
  viewport: Viewport;
}

/** A mesh and the camera on it. */
export class View {
  readonly model: Model;
  readonly camera: Camera;

  constructor(mesh: Mesh) {
    const { body, shape } = (this.model = new Model(mesh));
    this.camera = new Camera(body.points, shape.skin.corners, mesh.dimension === 2);
  }

  pick(look: Look, at: Pixel = middleOf(look.viewport)): number[] | undefined {
    const { model } = this;
    const hit = this.hits(look, [at])[0];
    return hit && restingPoint(model.mesh, model.shape.sheet(model.plane(look.settings)), hit);
  }

  choosePivot(look: Look): void {
    if (this.camera.isFlat || this.camera.zoom < CLOSE_UP) return;
    const hit = this.hits(look, [middleOf(look.viewport)])[0];
    if (hit) this.camera.pivotAt(hit.depth);
  }

  marks(look: Look): Mark[] {
    const markers = this.model.markers(look.settings);
    const matrix = this.camera.toPixels(look.viewport);
    const seen = markers.map(({ place }) => vec3.transformMat4([0, 0, 0], place, matrix) as Vector);
    const covers = this.camera.isFlat || seen.length === 0 ? [] : this.hits(look, seen);
    return markers.map(({ name, isCutAway }, k) => {
      const [x, y, depth] = seen[k];
      return { name, at: [x, y], isHidden: isCutAway || depth - SKIN_DEEP > (covers[k]?.depth ?? Infinity) };
    });
  }

  private hits({ settings, viewport }: Look, pixels: (Pixel | Vector)[]): (Hit | undefined)[] {
    const { model, camera } = this;
    return hitSheet(
      model.shape.sheet(model.plane(settings)),
      model.points(settings),
      camera.toPixels(viewport),
      pixels,
    );
  }
}
