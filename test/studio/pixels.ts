import type { Page } from "puppeteer-core";

export type Colour = [red: number, green: number, blue: number];

/** The ends of the viewer's colour map, and its highlight. */
export const LOWEST: Colour = [68, 1, 84];
export const HIGHEST: Colour = [253, 231, 37];
export const HIGHLIGHT: Colour = [240, 54, 140];
/** The first and third probes' curves. */
export const BLUE: Colour = [47, 127, 209];
export const GREEN: Colour = [22, 160, 133];

/** How many pixels of a PNG have a colour, lit or in shade, in its upper `share`. The page decodes it. */
export function countInPng(page: Page, base64: string, colour: Colour, share = 1): Promise<number> {
  return page.evaluate(
    async (base64, colour, share) => {
      const image = await createImageBitmap(
        new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]),
      );
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d")!;
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, Math.round(share * image.height));
      let count = 0;
      for (let k = 0; k < data.length; k += 4) {
        const light = (data[k] + data[k + 1] + data[k + 2]) / (colour[0] + colour[1] + colour[2]);
        const hasHue = colour.every((value, channel) => Math.abs(data[k + channel] - light * value) < 25);
        if (data[k + 3] > 200 && light > 0.6 && light < 1.25 && hasHue) count++;
      }
      return count;
    },
    base64,
    colour,
    share,
  );
}

export async function countOnCanvas(page: Page, selector: string, colour: Colour, share = 1): Promise<number> {
  const url = await page.$eval(selector, (canvas) => (canvas as HTMLCanvasElement).toDataURL());
  return countInPng(page, url.split(",")[1], colour, share);
}

/** Above the legend, which has every colour. */
export const countOnBody = (page: Page, colour: Colour): Promise<number> =>
  countOnCanvas(page, "#canvas", colour, 0.75);
