import { THEMES } from "../colours.js";
import { legendScale } from "../quantities.js";
import { isLogarithmic } from "../scales.js";
import type { ViewSettings } from "../types.js";
import type { Look, View } from "../view.js";
import { drawColourBar, drawRegions, LEGEND_HEIGHT } from "./legend.js";
import { drawMarkers, drawThinGroup } from "./marks.js";
import type { Context } from "./text.js";
import { drawTriad } from "./triad.js";

/** The height that the body leaves free for the legend. */
export function footerOf({ legend }: ViewSettings, height: number): number {
  return legend ? Math.min(LEGEND_HEIGHT, height / 2) : 0;
}

/** What is drawn over the renderer's picture. It is worked out now, since the view may move on before that arrives. */
export function overlayOf(view: View, look: Look): (context: Context) => void {
  const [{ model, camera }, { settings, viewport }] = [view, look];
  const { mesh, series } = model;
  const theme = THEMES[settings.theme];
  const [matrix, axes] = [camera.toPixels(viewport), camera.axes];
  const [highlight, markers] = [model.highlight(settings), view.marks(look)];
  const shape = { points: model.points(settings), heights: model.plane(settings)?.heights };
  const quantity = series.quantity(settings);
  const bar = quantity !== "regions" && {
    ...legendScale(quantity, series.range(settings), settings.units),
    isLogarithmic: isLogarithmic(quantity, series.range(settings)),
    map: model.colouring(settings).map,
    deformation: series.deformation(settings),
  };

  return (context) => {
    if (highlight) drawThinGroup(context, theme, matrix, highlight, shape);
    drawMarkers(context, theme, markers, viewport.width);
    if (!settings.legend) return;
    if (bar) drawColourBar(context, theme, viewport, bar);
    else drawRegions(context, theme, viewport, Object.keys(mesh.regions));
    drawTriad(context, theme, viewport, axes, mesh.dimension);
  };
}
