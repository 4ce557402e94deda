import type { Mesh } from "../mesh/mesh.js";
import { Camera, middleOf, type Viewport } from "./camera.js";
import type { Pixel } from "./controls.js";
import { type Hit, hitSheet, restingPoint } from "./geometry/pick.js";
import { Model } from "./model.js";
import type { ViewSettings } from "./types.js";

/** Beyond this zoom, orbits turn about the surface in the middle of the view, which would otherwise swing out of it. */
const CLOSE_UP = 2;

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
    const hit = this.hit(look, at);
    return hit && restingPoint(model.mesh, model.shape.sheet(model.plane(look.settings)), hit);
  }

  choosePivot(look: Look): void {
    if (this.camera.isFlat || this.camera.zoom < CLOSE_UP) return;
    const hit = this.hit(look, middleOf(look.viewport));
    if (hit) this.camera.pivotAt(hit.depth);
  }

  private hit({ settings, viewport }: Look, [x, y]: Pixel): Hit | undefined {
    const { model, camera } = this;
    return hitSheet(model.shape.sheet(model.plane(settings)), model.points(settings), camera.toPixels(viewport), x, y);
  }
}
