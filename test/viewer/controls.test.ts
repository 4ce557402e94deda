import type { Page } from "puppeteer-core";
import { expect, test } from "vitest";
import { usePages } from "../browser/pages.js";
import { distance, PAGE, Picture, showBox } from "./pictures.js";

const open = usePages();
const pick = async (page: Page, x: number, y: number) => (await page.evaluate((x, y) => viewer.pick(x, y), x, y))!;

/** Waits for the canvas to show the body at about that left edge and width. Nothing but the gesture asks for a frame. */
async function expectOutline(page: Page, left: number, width: number) {
  const outline = async () => new Picture(await page.evaluate(() => pixelsOf(canvas))).find();
  await expect
    .poll(() => outline().then((box) => distance([box.left, box.width], [left, width])), { timeout: 10_000 })
    .toBeLessThan(3);
}

async function drag(page: Page, dx: number, dy: number, button: "left" | "right" = "left") {
  await page.mouse.move(200, 150);
  await page.mouse.down({ button });
  await page.mouse.move(200 + dx, 150 + dy, { steps: 2 });
  await page.mouse.up({ button });
}

test("in 2D a drag pans, the wheel zooms to the pointer, and keys do both", async () => {
  const page = await open(PAGE);
  const { left, width } = (await showBox(page, { size: [1, 2] })).find();
  await drag(page, 40, 0);
  await expectOutline(page, left + 40, width);

  const under = await pick(page, 220, 100);
  await page.mouse.move(220, 100);
  await page.mouse.wheel({ deltaY: -200 });
  await expectOutline(page, 220 + (left + 40 - 220) * Math.exp(0.3), width * Math.exp(0.3));
  expect(distance(await pick(page, 220, 100), under)).toBeLessThan(1e-6);

  await page.keyboard.press("Home");
  await expectOutline(page, left, width);
  await page.keyboard.press("+");
  await page.keyboard.press("ArrowLeft");
  await expectOutline(page, 200 - 0.625 * width - 24, 1.25 * width);
  expect(await page.evaluate(() => picks)).toEqual([]);
});

test("in 3D a drag orbits and the right button pans; a click and Enter pick", async () => {
  const page = await open(PAGE);
  await showBox(page, { size: [1, 1, 1] });
  await page.evaluate(() => viewer.resetCamera([0, -1, 0]));
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await page.mouse.click(200, 60);
  const [middle, higher] = await page.evaluate(() => picks);
  expect(distance(middle, [0.5, 0, 0.5])).toBeLessThan(1e-3);
  expect(distance(higher, [0.5, 0, 0.5 + 90 / 258])).toBeLessThan(1e-3);

  // The front follows the pointer to the right, and a quarter turn later the side x = 0 faces the eye.
  await drag(page, 98, 0);
  await expectOutline(page, 200 - 129 * Math.SQRT2, 258 * Math.SQRT2);
  await drag(page, 98, 0);
  expect(distance(await pick(page, 200, 150), [0, 0.5, 0.5])).toBeLessThan(0.01);
  await drag(page, -30, 0, "right");
  await expectOutline(page, 200 - 129 - 30, 258);
  expect(await page.evaluate(() => [picks.length, canvas.ariaLabel])).toEqual([2, expect.stringContaining("Arrow")]);
});

test("two fingers pinch and pan, one orbits, and a tap picks", async () => {
  const page = await open(PAGE);
  const { left, width } = (await showBox(page, { size: [1, 1, 4] })).find();
  const fingers = [await page.touchscreen.touchStart(160, 150), await page.touchscreen.touchStart(240, 150)];
  await fingers[0].move(150, 150);
  await fingers[1].move(310, 150);
  for (const finger of fingers) await finger.end();
  await expectOutline(page, 230 + 2 * (left - 200), 2 * width);

  await page.evaluate(() => viewer.resetCamera([0, -1, 0]));
  const finger = await page.touchscreen.touchStart(100, 150);
  await finger.move(296, 150);
  await finger.end();
  await page.touchscreen.tap(200, 150);
  const points = await page.evaluate(() => picks);
  expect(points).toHaveLength(1);
  expect(distance(points[0], [0, 0.5, 2])).toBeLessThan(0.01);
});

test("the canvas follows its CSS size and the pixel ratio, and keeps its size if CSS gives none", async () => {
  const page = await open(PAGE);
  await page.setViewport({ width: 500, height: 400, deviceScaleFactor: 2 });
  const sizes = () => page.evaluate(() => [canvas.clientWidth, canvas.clientHeight, canvas.width, canvas.height]);
  await page.evaluate(async () => void (await (await start({}, "")).toPng(), await viewer.toPng()));
  expect(await sizes()).toEqual([300, 150, 600, 300]);
  await page.evaluate(() => void (canvas.style.width = "100%"));
  await expect.poll(sizes, { timeout: 10_000 }).toEqual([500, 250, 1000, 500]);
  await page.evaluate(() => void (canvas.style.height = "100px"));
  await expect.poll(sizes, { timeout: 10_000 }).toEqual([500, 100, 1000, 200]);
  // Emulation evaluates media queries anew only if the size changes too.
  await page.setViewport({ width: 500, height: 401, deviceScaleFactor: 1 });
  await expect.poll(sizes, { timeout: 10_000 }).toEqual([500, 100, 500, 100]);
});
