import { show } from "../case/wording.js";
import { InputError } from "../errors.js";
import type { Context } from "./overlay/text.js";

/** The longest side of a texture that every WebGPU device allows. */
const MOST_PIXELS = 4096;

const ATTRIBUTES = {
  tabindex: "0",
  role: "application",
  "aria-label": "View of the body. Arrow keys move it, plus and minus zoom, Home resets, Enter picks the middle.",
};

/** A size in CSS pixels, and in the canvas's own. */
export interface Size {
  width: number;
  height: number;
  pixels: [width: number, height: number];
}

/**
 * The caller's canvas. It holds a 2D context, onto which the renderer's picture and the lettering are put together.
 * That also lets one renderer take over from another.
 */
export class Screen {
  readonly context: Context;
  /** The canvas, if it is part of a document. */
  readonly element?: HTMLCanvasElement;
  /** The size before the viewer changed it, which serves while the canvas has no layout. */
  private readonly natural: [number, number];

  constructor(
    private readonly canvas: HTMLCanvasElement | OffscreenCanvas,
    private readonly pixelRatio?: number,
  ) {
    if (!("getContext" in Object(canvas))) throw new InputError("canvas", `must be a canvas, not ${show(canvas)}`);
    const context = canvas.getContext("2d") as Context | null;
    if (!context) throw new InputError("canvas", "has another kind of context already; the viewer needs a 2D one");
    this.context = context;
    this.natural = [canvas.width, canvas.height];
    if ("style" in canvas) this.element = canvas;
  }

  size(): Size {
    const { canvas, element } = this;
    const ratio = this.pixelRatio ?? (element ? devicePixelRatio : 1);
    const sides = element ? (contentSize(element) ?? this.natural) : [canvas.width / ratio, canvas.height / ratio];
    const [width, height] = sides.map((side) => Math.max(1, side));
    const scale = Math.min(ratio, MOST_PIXELS / Math.max(width, height));
    return { width, height, pixels: [Math.max(1, Math.round(width * scale)), Math.max(1, Math.round(height * scale))] };
  }

  /** Fills the canvas with a picture, and leaves the context measuring in CSS pixels. */
  present(picture: CanvasImageSource, { width, height, pixels }: Size): void {
    const { canvas, context } = this;
    if (this.element && (canvas.width !== pixels[0] || canvas.height !== pixels[1])) {
      [canvas.width, canvas.height] = pixels;
    }
    context.setTransform(canvas.width / width, 0, 0, canvas.height / height, 0, 0);
    context.drawImage(picture, 0, 0, width, height);
  }

  async toPng(): Promise<Blob> {
    const { canvas } = this;
    if ("convertToBlob" in canvas) return canvas.convertToBlob();
    return new Promise((resolve, reject) =>
      canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new InputError("canvas", "is too large for a PNG")))),
    );
  }

  /** Makes an element fit for keys and touch, and watches its size. All is undone when `signal` aborts. */
  adopt(redraw: () => void, signal: AbortSignal): void {
    const { element, natural } = this;
    if (!element) return;
    const added = Object.entries(ATTRIBUTES).filter(([name]) => !element.hasAttribute(name));
    for (const [name, value] of added) element.setAttribute(name, value);

    // The layout keeps seeing the natural size. Otherwise more pixels would make a canvas without a CSS size larger,
    // which would call for more pixels.
    const hasOwnRatio = /^\d/.test(getComputedStyle(element).aspectRatio);
    const styles = Object.entries({
      "touch-action": "none",
      contain: "size",
      "contain-intrinsic-size": `${natural[0]}px ${natural[1]}px`,
      ...(hasOwnRatio ? {} : { "aspect-ratio": `auto ${natural[0]} / ${natural[1]}` }),
    }).filter(([name]) => !element.style.getPropertyValue(name));
    for (const [name, value] of styles) element.style.setProperty(name, value);

    const observer = new ResizeObserver(redraw);
    observer.observe(element);
    watchPixelRatio(redraw, signal);
    // A reset of the GPU empties a 2D canvas too.
    element.addEventListener("contextrestored", redraw, { signal });
    signal.addEventListener("abort", () => {
      observer.disconnect();
      [element.width, element.height] = natural;
      for (const [name] of added) element.removeAttribute(name);
      for (const [name] of styles) element.style.removeProperty(name);
    });
  }
}

function contentSize(element: HTMLElement): number[] | undefined {
  const { paddingLeft, paddingRight, paddingTop, paddingBottom } = getComputedStyle(element);
  const width = element.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight);
  const height = element.clientHeight - parseFloat(paddingTop) - parseFloat(paddingBottom);
  return width > 0 && height > 0 ? [width, height] : undefined;
}

/** A window that moves to another screen changes its ratio, but not its size. */
function watchPixelRatio(onChange: () => void, signal: AbortSignal): void {
  const changed = (): void => {
    onChange();
    watchPixelRatio(onChange, signal);
  };
  matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", changed, { once: true, signal });
}
