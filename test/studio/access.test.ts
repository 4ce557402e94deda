import { describe, expect, test } from "vitest";
import { countOnBody, HIGHEST } from "./pixels.js";
import { linkTo, readText, toNumber, useStudio } from "./site.js";
import { PATIENCE } from "./studio.js";

const MANDEL = linkTo(await readText("examples/verification/mandel.yaml"), { example: "mandel", isSI: true });

describe("with a software adapter", () => {
  const open = useStudio();

  test("works by keyboard alone, and names every control", async () => {
    const studio = await open(MANDEL);
    const { page } = studio;
    const { keyboard } = page;
    const tabTo = async (id: string): Promise<void> => {
      for (let presses = 0; presses < 50; presses++) {
        await keyboard.press("Tab");
        if ((await page.evaluate(() => document.activeElement!.id)) !== id) continue;
        if (id !== "editor")
          expect(await page.$eval(`#${id}`, (node) => getComputedStyle(node).outlineStyle)).toBe("solid");
        return;
      }
      throw new Error(`Tab does not reach #${id}.`);
    };
    await studio.until("#status", "Ready");
    await tabTo("run");
    await keyboard.press("Enter");
    await studio.succeeded();
    await tabTo("canvas");
    await keyboard.press("Enter");
    await studio.until("#probe-table", "P1");
    await tabTo("time");
    await keyboard.press("Home");
    await keyboard.press("ArrowRight");
    await studio.until("#time-text", "t = 0.0625 s");
    await tabTo("probe-point");
    await keyboard.type("0.25, 0.1\n7 7\n");
    await expect.poll(async () => (await studio.rows("#probe-table")).P3?.[0], PATIENCE).toBe("outside");
    const [computed, exact] = (await studio.rows("#probe-table")).P2.map(toNumber);
    expect(computed / exact).toBeCloseTo(1, 1);

    await tabTo("editor");
    await keyboard.type("# ");
    await keyboard.down("Control");
    await keyboard.press("Enter");
    await keyboard.up("Control");
    await studio.succeeded();
    expect(await studio.text("#editor >>> .cm-line")).toMatch(/^# # Mandel/);
    expect(await page.$eval("#caveat", (note) => note.checkVisibility())).toBe(false);
    await keyboard.press("Tab");
    await keyboard.press("Space");
    expect(await studio.text("#groups [aria-pressed=true]")).toBe("xmin");

    const session = await page.createCDPSession();
    const { nodes } = await session.send("Accessibility.getFullAXTree");
    const controls = nodes.filter(({ role }) =>
      /^(button|combobox|slider|textbox|checkbox|tab|image|application)$/.test(role?.value),
    );
    expect(controls.length).toBeGreaterThan(25);
    expect(controls.filter(({ name }) => !name?.value)).toEqual([]);

    await tabTo("studio-tab");
    await keyboard.press("ArrowRight");
    expect(await page.$eval("#benchmark", (panel) => panel.checkVisibility())).toBe(true);
  });

  test("fits a screen of 360 px, in the dark", async () => {
    const studio = await open("#example=mandel", { width: 360, height: 740, dark: true });
    const { page } = studio;
    const overflowing = (): Promise<string[]> =>
      page.$$eval("body, section, dialog, canvas, select, input, button:not(#examples *)", (nodes) =>
        nodes
          .filter((node) => node.getBoundingClientRect().right > 360 || node.scrollWidth > 360)
          .map((node) => node.outerHTML.slice(0, 80)),
      );
    await studio.finished();
    await expect.poll(() => countOnBody(page, HIGHEST), PATIENCE).toBeGreaterThan(1000);
    expect(await countOnBody(page, [20, 24, 29])).toBeGreaterThan(40_000);
    for (const button of ["#probes-tab", "#balance-tab", "#benchmark-tab", "#download"]) {
      await page.click(button);
      expect(await overflowing(), button).toEqual([]);
    }
    await page.keyboard.press("Escape");
    await page.click("#studio-tab");
    await page.click("#theme");
    await expect.poll(() => countOnBody(page, [255, 255, 255]), PATIENCE).toBeGreaterThan(40_000);
  });

  test("the benchmark can be cancelled, marks the adapter, and finds the same answer on both", async () => {
    const studio = await open(MANDEL);
    const { page } = studio;
    await page.click("#benchmark-tab");
    await studio.until("#adapter-note", "software");
    await page.select("#benchmark-size", "32");
    await page.click("#benchmark-run");
    await page.click("#benchmark-cancel");
    await studio.until("#verdict", "Cancelled");
    // Only the one that checks the case is left.
    await expect.poll(() => page.workers().length, PATIENCE).toBe(1);

    await page.select("#benchmark-size", "4");
    await page.click("#benchmark-run");
    await studio.until("#verdict", /differ|failed/);
    const difference = toNumber(/software adapter.*at most (\S+)/.exec(await studio.text("#verdict"))![1]);
    expect(difference).toBeGreaterThan(0);
    expect(difference).toBeLessThan(1e-4);
    expect(await studio.text("#gpu-card")).toMatch(/swiftshader.*\(software\)[\d.]+ (s|min)/i);
    expect(await studio.text("#cpu-card")).toMatch(/WebAssembly.*thread[\d.]+ s/);
    await page.select("#benchmark-size", "8");
    expect(await studio.text("#cpu-card .total")).toBe("–");
  });
});

describe("without WebGPU", () => {
  const open = useStudio({
    ignoreDefaultArgs: ["--enable-unsafe-webgpu"],
    args: ["--use-angle=swiftshader", "--disable-features=WebGPUService"],
  });

  test("solves, draws, and says what is missing", async () => {
    const studio = await open("#example=mandel");
    const { page } = studio;
    expect(await page.evaluate(async () => Boolean(await navigator.gpu?.requestAdapter()))).toBe(false);
    await studio.finished();
    await studio.until("#time-text", "t = 5.5 s");
    expect(toNumber((await studio.rows("#probe-table")).centre[0]) / 58_670).toBeCloseTo(1, 2);
    await expect.poll(() => countOnBody(page, HIGHEST), PATIENCE).toBeGreaterThan(1000);

    await page.select("#backend", "gpu");
    await page.click("#run");
    await studio.until("#messages", "No WebGPU adapter");

    await page.click("#benchmark-tab");
    await studio.until("#adapter-note", "no WebGPU");
    await page.select("#benchmark-size", "4");
    await page.click("#benchmark-run");
    await studio.until("#verdict", "CPU alone");
    expect(await studio.text("#cpu-card .total")).toMatch(/^[\d.]+ s$/);
  });
});
