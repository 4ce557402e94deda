import { interpolateViridis } from "d3-scale-chromatic";
import type { Page } from "puppeteer-core";
import { expect } from "vitest";
import { channels } from "../../src/viewer/colours.js";
import type * as library from "../../src/viewer/index.js";
import type { Scene, Viewer, ViewerOptions, ViewSettings } from "../../src/viewer/index.js";

export interface Box {
  size: number[];
  cells?: number;
  slope?: number[];
  base?: number;
  stretch?: number;
  origin?: number[];
}
type Pixels = { width: number; base64: string };

// Defined by page.js.
declare global {
  const createViewer: typeof library.createViewer;
  const viewer: Viewer;
  const canvas: HTMLCanvasElement;
  const picks: number[][];
  const written: { text: string; x: number; y: number }[];
  function start(options?: ViewerOptions, css?: string): Promise<Viewer>;
  function sceneOf(box: Box): Required<Scene>;
  function pixelsOf(source: ImageBitmapSource): Promise<Pixels>;
}

export const PAGE = "../viewer/page.html";
export const WHITE = [255, 255, 255];
export const viridis = (place: number): number[] => channels(interpolateViridis(place));
export const distance = (a: number[], b: number[]): number => Math.max(...a.map((x, k) => Math.abs(x - b[k])));

export function expectColour(actual: number[], expected: number[], tolerance = 5): void {
  expect(distance(actual, expected), `${actual} should be ${expected}`).toBeLessThanOrEqual(tolerance);
}

export class Picture {
  readonly width: number;
  readonly height: number;
  private readonly bytes: Buffer;

  constructor({ width, base64 }: Pixels) {
    this.bytes = Buffer.from(base64, "base64");
    [this.width, this.height] = [width, this.bytes.length / 4 / width];
  }

  at(x: number, y: number): number[] {
    const first = 4 * (Math.floor(y) * this.width + Math.floor(x));
    return [this.bytes[first], this.bytes[first + 1], this.bytes[first + 2]];
  }

  /** The box around the pixels that are accepted, and their number. By default those that are not white. */
  find(accepts = (colour: number[]) => distance(colour, WHITE) > 8) {
    let [left, right, top, bottom, count] = [Infinity, -Infinity, Infinity, -Infinity, 0];
    for (let y = 0; y < this.height; y++) {
      for (let x = 0; x < this.width; x++) {
        if (!accepts(this.at(x, y))) continue;
        [left, right, top, bottom] = [Math.min(left, x), Math.max(right, x + 1), Math.min(top, y), y + 1];
        count++;
      }
    }
    return { left, right, top, bottom, count, width: right - left, height: bottom - top };
  }
}

/** Starts a viewer without a legend, so that all that is not white is the body. */
export async function showBox(page: Page, box: Box, options: ViewerOptions = {}): Promise<Picture> {
  await page.evaluate(
    async (box, options) => (await start({ legend: false, ...options })).show(sceneOf(box)),
    box,
    options,
  );
  return redraw(page);
}

export async function redraw(page: Page, settings: Partial<ViewSettings> = {}): Promise<Picture> {
  await page.evaluate((settings) => ((written.length = 0), viewer.set(settings)), settings);
  return new Picture(await page.evaluate(async () => pixelsOf(await viewer.toPng())));
}

/** What the browser shows, without asking the viewer to draw. */
export async function screenshot(page: Page): Promise<Picture> {
  const png = await page.screenshot({ clip: { x: 0, y: 0, width: 400, height: 300 }, captureBeyondViewport: false });
  return new Picture(await page.evaluate((bytes) => pixelsOf(new Blob([Uint8Array.from(bytes)])), [...png]));
}
