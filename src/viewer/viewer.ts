import { InputError } from "../errors.js";
import { middleOf } from "./camera.js";
import { type Gestures, listen } from "./controls.js";
import { frameOf } from "./frame.js";
import { footerOf, overlayOf } from "./overlay/overlay.js";
import { Painter } from "./painter.js";
import { openRenderer } from "./render/open.js";
import { checkHighlight, checkQuantity, fieldsOf } from "./scene.js";
import { Screen } from "./screen.js";
import { changed, checkDirection, checkOptions, checkSettings, DEFAULTS } from "./settings.js";
import type { Viewer, ViewerOptions } from "./types.js";
import { type Look, View } from "./view.js";

/** Draws meshes and results on a canvas, which must have no WebGL or WebGPU context. */
export async function createViewer(
  canvas: HTMLCanvasElement | OffscreenCanvas,
  options: ViewerOptions = {},
): Promise<Viewer> {
  checkOptions(options);
  const screen = new Screen(canvas, options.pixelRatio);
  const lifetime = new AbortController();
  let settings = changed(DEFAULTS, options);
  let view: View | undefined;

  const look = ({ width, height } = screen.size()): Look => ({
    settings,
    viewport: { width, height, footer: footerOf(settings, height) },
  });
  const painter = new Painter(await openRenderer(options.device), () => {
    const size = screen.size();
    const overlay = view && overlayOf(view, look(size));
    return {
      frame: frameOf(view, look(size), size),
      present(picture) {
        screen.present(picture, size);
        overlay?.(screen.context);
      },
    };
  });
  const checkAlive = (): void => {
    if (lifetime.signal.aborted) throw new InputError("viewer", "has been disposed of");
  };

  const viewer: Viewer = {
    get renderer() {
      return painter.renderer.name;
    },
    get scales() {
      const series = view?.model.series;
      return { range: series?.range(settings) ?? [0, 1], deformation: series?.deformation(settings) ?? 1 };
    },
    show(scene) {
      checkAlive();
      const fields = fieldsOf(scene, view?.model.mesh);
      checkQuantity(fields, settings.quantity);
      if (scene.mesh !== view?.model.mesh) view = new View(scene.mesh);
      view.model.series.add(fields, settings);
      painter.invalidate();
    },
    set(changes) {
      checkAlive();
      checkSettings(changes);
      if (view) checkHighlight(view.model.mesh, changes.highlight);
      checkQuantity(view?.model.series.fields, changes.quantity);
      settings = changed(settings, changes);
      painter.invalidate();
    },
    pick: (x, y) => view?.pick(look(), [x, y]),
    resetCamera(from) {
      if (from !== undefined) checkDirection(from, "from");
      view?.camera.reset(from);
      painter.invalidate();
    },
    async toPng() {
      checkAlive();
      painter.invalidate();
      await painter.flush();
      checkAlive();
      return screen.toPng();
    },
    dispose() {
      lifetime.abort();
      painter.dispose();
      view = undefined;
    },
  };

  const gestures: Gestures = {
    begin: () => view?.choosePivot(look()),
    drag(dx, dy, sideways) {
      if (sideways || view?.camera.isFlat) view?.camera.pan(dx, dy, look().viewport);
      else view?.camera.orbit(dx, dy);
      painter.invalidate();
    },
    zoom(factor, at) {
      const { viewport } = look();
      view?.camera.zoomAt(factor, ...(at ?? middleOf(viewport)), viewport);
      painter.invalidate();
    },
    pick(at) {
      const point = options.onPick && view?.pick(look(), at);
      if (point) options.onPick?.(point);
    },
    reset: () => viewer.resetCamera(),
  };
  screen.adopt(() => painter.invalidate(), lifetime.signal);
  if (screen.element) listen(screen.element, gestures, lifetime.signal);
  painter.invalidate();
  return viewer;
}
