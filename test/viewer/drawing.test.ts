import { interpolateRdBu, schemeTableau10 } from "d3-scale-chromatic";
import { describe, expect, test } from "vitest";
import { channels } from "../../src/viewer/colours.js";
import { usePages } from "../browser/pages.js";
import { distance, expectColour, PAGE, redraw, screenshot, showBox, viridis, WHITE } from "./pictures.js";

const open = usePages();
const isPink = ([red, green, blue]: number[]) => red > green + 50 && red > blue + 25 && blue > green + 20;

describe.each(["webgpu", "webgl"])("through %s", (renderer) => {
  async function openPage() {
    const page = await open(PAGE);
    if (renderer === "webgl") await page.evaluate(() => void Object.defineProperty(navigator, "gpu", { value: null }));
    return page;
  }

  test("a 2D field has the map's colours at each pixel, on the screen and under a strict policy", async () => {
    const page = await openPage();
    // Two triangles at map coordinates, and a change far below f32's grain: only f64 and a map per pixel get it right.
    await showBox(page, { size: [0.2, 0.1], cells: 1, origin: [5e5, 6e6], base: 1e7, slope: [1, 2] });
    const picture = await screenshot(page);
    const { left, bottom, width, height } = picture.find();
    expect(width / height).toBeCloseTo(2, 1);
    for (const [x, y] of [
      [0.1, 0.2],
      [0.5, 0.4],
      [0.9, 0.1],
      [0.8, 0.9],
    ]) {
      expectColour(picture.at(left + x * width, bottom - y * height), viridis((x + y) / 2));
    }
    expect(await page.evaluate(() => [viewer.renderer, violations])).toEqual([renderer, []]);
  });

  test("a surface is lit gently and antialiased; a cut shows the inside as it is, with its cells", async () => {
    const page = await openPage();
    const whole = await showBox(page, { size: [1e-6, 1e-6, 1e-6], slope: [0, 1e6, 0] });
    const pressureAt = (x: number, y: number) => page.evaluate((x, y) => viewer.pick(x, y)![1] * 1e6, x + 0.5, y + 0.5);
    const shades = [];
    for (const [x, y] of [
      [200, 70],
      [260, 170],
    ]) {
      const expected = viridis(await pressureAt(x, y));
      const shade = whole.at(x, y)[1] / expected[1];
      expectColour(
        whole.at(x, y),
        expected.map((channel) => shade * channel),
        12,
      );
      shades.push(shade);
    }
    expect(shades[0]).toBeLessThan(1.05);
    expect(shades[1]).toBeLessThan(shades[0] - 0.05);
    expect(shades[1]).toBeGreaterThan(0.63);
    expect(whole.find((colour) => Math.min(...colour) > 170 && Math.max(...colour) < 245).count).toBeGreaterThan(100);

    await page.evaluate(() => viewer.resetCamera([0, -1, 0]));
    const cut = await redraw(page, { cut: { normal: [0, -1, 0], position: 0.4 } });
    const plain = (colour: number[]) => distance(colour, viridis(0.6)) < 4;
    const { count, left, top, width } = cut.find(plain);
    expect(count / cut.find().count).toBeGreaterThan(0.97);
    expect(await pressureAt(200, 150)).toBeCloseTo(0.6, 3);

    const meshed = await redraw(page, { edges: true });
    expect(meshed.find(plain).count / count).toBeGreaterThan(0.75);
    expect(distance(meshed.at(left + width / 2, top + 10), viridis(0.6))).toBeGreaterThan(25);
  });

  test("a marked region shows through the body, and NaN is grey", async () => {
    const page = await openPage();
    const whole = await showBox(page, { size: [1, 1, 1] });
    expect(whole.find(isPink).count).toBe(0);
    const marked = await redraw(page, { highlight: { kind: "regions", name: "core" } });
    expect(marked.find(isPink).width / whole.find().width).toBeCloseTo(0.5, 1);
    expect(marked.find().width / whole.find().width).toBeCloseTo(1, 1);
    const side = (await redraw(page, { highlight: { kind: "boundaries", name: "xmax" } })).find(isPink);
    expect(side.left).toBeGreaterThan(200);
    expect(side.count).toBeGreaterThan(0.2 * whole.find().count);

    await page.evaluate(() => {
      const { mesh, fields } = sceneOf({ size: [1, 1], cells: 2 });
      const damaged = fields();
      damaged.pressure[0] = damaged.displacement[0] = NaN;
      viewer.show({ mesh, fields: () => damaged });
    });
    const picture = await redraw(page, { highlight: null });
    const { left, bottom, top, right } = picture.find();
    expectColour(picture.at(left + 20, bottom - 10), [153, 153, 153]);
    expectColour(picture.at((left + right) / 2, top + 10), viridis(0.5));
  });
});

test("the deformation moves the outline and the markers, and picks come back undeformed", async () => {
  const page = await open(PAGE);
  const markers = { "<b>probe</b>": [0.9, 0.5] };
  const before = (await showBox(page, { size: [1, 1], stretch: 1e-3 }, { deformation: 0 })).find();
  const after = (await redraw(page, { deformation: 250 })).find();
  expect(after.width / before.width).toBeCloseTo(1.25, 1);
  expect(after.height).toBe(before.height);

  const x = after.left + 0.9 * after.width;
  expectColour((await redraw(page, { markers })).at(x, 150), WHITE);
  expect(await page.evaluate(() => written.at(-1)!.text)).toBe("<b>probe</b>");
  expect(distance((await page.evaluate((x) => viewer.pick(x, 150), x))!, [0.9, 0.5])).toBeLessThan(0.005);
  expect(await page.evaluate(() => viewer.pick(2, 2))).toBeUndefined();
});

test("a marker is hollow inside or behind the body, and where it is cut away", async () => {
  const page = await open(PAGE);
  await showBox(page, { size: [1, 1, 1] });
  await page.evaluate(() => viewer.resetCamera([0, -1, 0]));
  const solidAt = async (cut: number): Promise<number[]> => {
    const depths = [];
    for (const y of [0, 0.5, 1]) {
      const markers = { probe: [0.5, y, 0.5] };
      const picture = await redraw(page, { markers, cut: { normal: [0, -1, 0], position: cut } });
      if (distance(picture.at(200, 150), WHITE) < 5) depths.push(y);
    }
    return depths;
  };
  expect([await solidAt(1), await solidAt(0.5)]).toEqual([[0], [0.5]]);
});

test("the legend names the quantity and the factor, and its ticks stand at their colours", async () => {
  const page = await open(PAGE);
  const box = { size: [1, 1], slope: [9e4, 0], base: -3e4, stretch: 1e-3 };
  await showBox(page, box, { legend: true });
  // No unit is claimed until the caller names one.
  expect(await page.evaluate(() => written.map(({ text }) => text))).toEqual(
    expect.arrayContaining(["Pressure", "40000"]),
  );
  const picture = await redraw(page, { units: "SI" });
  const labels = new Map((await page.evaluate(() => written)).map((label) => [label.text, label]));
  expect([...labels.keys()]).toEqual(expect.arrayContaining(["Pressure (kPa)", "deformation ×100", "x", "y"]));
  for (const [text, value] of Object.entries({ "−20": -20, "0": 0, "40": 40 })) {
    const { x, y } = labels.get(text)!;
    expectColour(picture.at(x, y - 18), channels(interpolateRdBu(0.5 - value / 120)));
  }
  expectColour((await redraw(page, { theme: "dark" })).at(1, 1), [20, 24, 29]);
});

test("a mesh alone shows its regions, and a 2D boundary or a node set can be marked", async () => {
  const page = await open(PAGE);
  await page.evaluate(async () => (await start({ legend: false })).show({ mesh: sceneOf({ size: [1, 1] }).mesh }));
  const picture = await redraw(page);
  const { left, right, bottom, height } = picture.find();
  expectColour(picture.at(left + 10, 140), channels(schemeTableau10[0]));
  expectColour(picture.at(190, 140), channels(schemeTableau10[1]));

  const side = (await redraw(page, { highlight: { kind: "boundaries", name: "xmax" } })).find(isPink);
  expect(distance([side.left, side.right, side.height], [right, right, height])).toBeLessThan(6);
  const dot = (await redraw(page, { highlight: { kind: "nodeSets", name: "origin" } })).find(isPink);
  expect(distance([dot.left, dot.right, dot.top], [left, left, bottom])).toBeLessThan(5);
  await redraw(page, { legend: true });
  expect(await page.evaluate(() => written.map(({ text }) => text))).toContain("core");
});
