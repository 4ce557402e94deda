import { unzipSync } from "fflate";
import { parseMesh, simulate, type Step } from "porogpu";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { mandel, terzaghi } from "../../examples/verification/series.js";
import { unpackCase } from "../../src/studio/link.js";
import { countInPng, countOnBody, countOnCanvas, GREEN, HIGHEST } from "./pixels.js";
import { linkTo, parseCsv, readText, toNumber, useStudio } from "./site.js";
import { PATIENCE } from "./studio.js";

const open = useStudio();
const TERZAGHI = await readText("examples/verification/terzaghi.yaml");
const MANDEL = await readText("examples/verification/mandel.yaml");

test("marks errors at their place, also those that only a run finds, and shows notices", async () => {
  const studio = await open(linkTo(TERZAGHI));
  const { page } = studio;
  await studio.until("#status", "Ready");
  await studio.replaceCase(TERZAGHI.replace("poisson", "poison"));
  await studio.until("#messages", 'Line 11materials.default.poison: unknown key; did you mean "poisson"?');
  expect(await studio.text("#editor >>> .cm-lintRange-error")).toBe("poison");
  await studio.press("Line 11");
  await page.keyboard.press("Delete");
  await page.keyboard.type("X");
  await studio.until("#messages", "materials.default.Xoison");

  await studio.replaceCase(TERZAGHI.replace("on: ymax", "on: ymay"));
  await page.click("#run");
  await studio.until("#status", "Failed");
  expect(await studio.text("#messages")).toMatch(/^Line 20.*no boundary "ymay"/);
  expect(await page.$$("#editor >>> .cm-lint-marker-error")).toHaveLength(1);

  await studio.replaceCase(`${TERZAGHI}scheme: { name: implicit, iterations: 3 }\n`);
  await studio.run();
  expect(await studio.text("#messages .notice")).toContain("iterations");
  expect(await page.$$("#editor >>> .cm-lint-marker-error")).toHaveLength(0);

  await studio.replaceCase(`${TERZAGHI}discretization: { name: iga }\n`);
  await studio.run();
  expect(await studio.text("#status")).toBe("Finished");
});

test("the exact curve follows an edit that its series can take, and goes at any other", async () => {
  const edited = TERZAGHI.replace("1e-14", "3e-15").replace("normalLoad: 1e4", "normalLoad: 2e4");
  const studio = await open(linkTo(edited, { example: "terzaghi" }));
  await studio.until("#status", "Ready");
  await studio.run();
  const material = { lambda: 4e6, mu: 4e6, alpha: 1, storage: 1 / 5e9, mobility: 3e-12 };
  const { pressure } = terzaghi(material, { height: 1, load: 2e4 })(8000)([0, 0]);
  await expect
    .poll(async () => toNumber((await studio.rows("#probe-table")).base[1]) / pressure, PATIENCE)
    .toBeCloseTo(1, 3);
  expect(toNumber((await studio.rows("#probe-table")).base[0]) / pressure).toBeCloseTo(1, 2);

  const other = TERZAGHI.replace("pressure: 0", "pressure: 10").replace("1e4", "100");
  await studio.replaceCase(other);
  expect(await studio.visibleText("#caveat")).toContain("has changed since");
  expect(await studio.text("#status")).toBe("Ready");
  await studio.run();
  await expect.poll(async () => (await studio.rows("#probe-table")).top[0], PATIENCE).toBe("10");
  expect((await studio.rows("#probe-table")).Probe).not.toContain("exact p");
  // The colours span this run, and not the last one's pressures, which were 200 times as high.
  await studio.page.keyboard.press("Home");
  await expect.poll(() => countOnBody(studio.page, HIGHEST), PATIENCE).toBeGreaterThan(1000);

  // Another mesh takes the results' place in the picture, until that edit is undone.
  await studio.replaceCase(other.replace("[2, 32]", "[2, 8]"));
  await expect.poll(() => countOnBody(studio.page, HIGHEST), PATIENCE).toBe(0);
  await studio.replaceCase(other);
  await expect.poll(() => countOnBody(studio.page, HIGHEST), PATIENCE).toBeGreaterThan(1000);
});

test("a click places a probe with its whole history, and the downloads hold the run", async () => {
  const studio = await open(linkTo(MANDEL, { name: "mandel.yaml", example: "mandel" }));
  const { page } = studio;
  const steps: Step[] = [];
  await simulate(parse(MANDEL), { backend: "cpu", onStep: (step) => steps.push(step) });
  await studio.until("#status", "Ready");
  await studio.run();
  expect(await countOnCanvas(page, "#pressure-plot canvas", GREEN)).toBe(0);
  await page.click("#canvas");
  await expect.poll(() => countOnCanvas(page, "#pressure-plot canvas", GREEN), PATIENCE).toBeGreaterThan(100);
  const point = (await studio.text("#probe-table small")).split(",").map(toNumber);
  expect(point[0]).toBeCloseTo(0.5, 1);
  const material = { lambda: 1e8 / 3.6, mu: 1e8 / 2.4, alpha: 0.9, storage: 1 / 2e9, mobility: 1e-10 };
  const exact = mandel(material, { width: 1, force: 1e5 })(80)(point);
  expect(toNumber((await studio.rows("#probe-table")).P1[1]) / exact.pressure).toBeCloseTo(1, 2);

  const csv = await studio.download("Probes");
  const columns = parseCsv(csv.bytes);
  expect(columns.time).toEqual(steps.map(({ time }) => time));
  steps.forEach((step, k) => expect(columns["P1.p"][k] / step.sample(point).pressure).toBeCloseTo(1, 4));

  const vtu = await studio.download("This step");
  expect(vtu.name).toBe("mandel_0072.vtu");
  const { cellData } = await parseMesh(vtu.bytes, vtu.name);
  const { stress } = steps[72].fields();
  expect(cellData!.stress).toHaveLength(stress.length);
  stress.forEach((value, k) => expect(cellData!.stress[k]).toBeCloseTo(value, -1));

  const files = unzipSync((await studio.download("All steps")).bytes);
  const listed = [
    ...Buffer.from(files["mandel.pvd"])
      .toString()
      .matchAll(/timestep="(.*?)".*file="(.*?)"/g),
  ];
  expect(listed.map(([, time]) => Number(time))).toEqual(columns.time);
  expect(Object.keys(files).sort()).toEqual([
    "balance.csv",
    "mandel.pvd",
    ...listed.map((entry) => entry[2]),
    "probes.csv",
  ]);
  expect(vtu.bytes.equals(files[vtu.name])).toBe(true);
  expect(parseCsv(files["balance.csv"])["ymin.fy"][72] / 1e5).toBeCloseTo(1, 3);

  await page.focus("#time");
  await page.keyboard.press("Home");
  await studio.until("#time-text", /^t = 0$/);
  await page.select("#quantity", "displacement");
  const png = await studio.download("Picture");
  expect(await countInPng(page, png.bytes.toString("base64"), HIGHEST, 0.75)).toBeGreaterThan(200);
  const { name, bytes } = await studio.download("Case");
  expect([name, bytes.toString()]).toEqual(["mandel.yaml", MANDEL]);
});

test("the steps of a run that diverges are marked as such, also when downloaded", async () => {
  const studio = await open(linkTo(`${MANDEL}scheme: { name: iterative, iterations: 1, omega: 0.01 }\n`));
  await studio.until("#status", "Ready");
  await studio.page.click("#run");
  await studio.until("#status", "Failed");
  await studio.until("#time-text", "t = ");
  expect(await studio.text("#messages .error")).toContain("diverged");
  expect(await studio.visibleText("#caveat")).toContain("Do not trust");
  expect((await studio.download("Probes")).name).toBe("case-failed-probes.csv");
  expect(await studio.text("#download-note")).toContain("Do not trust");
});

test("units show for an example and its edits, and for another case only on the user's word", async () => {
  const studio = await open("#example=terzaghi");
  const { page } = studio;
  const labels = async (): Promise<string> =>
    (await Promise.all(["#time-text", "#probes"].map((part) => studio.visibleText(part)))).join(" ");
  const SI = /^t = 8000 s \(2.22 hours\).*p, Pa.*uy, m.*Pressure\n.*\nPa\n/s;
  await studio.succeeded();
  await studio.seekEnd();
  await page.type("#editor >>> .cm-content", "#");
  expect(await labels()).toMatch(SI);

  await studio.replaceCase(TERZAGHI.replace("young: 1e7", "young: 1e4"));
  expect(await labels()).toMatch(/^t = 8000 Probe/);
  expect(await labels()).not.toMatch(/Pa|, m/);
  await page.click("#si");
  expect(await labels()).toMatch(SI);
  await page.click("#share");
  await studio.until("#share-note", "only on your machine");
  expect(await unpackCase(await page.$eval("input#share-link", ({ value }) => value.split("=")[1]))).toMatchObject({
    isSI: true,
  });
  await studio.drop({ "mine.yaml": MANDEL });
  await studio.until("#case-name", "mine.yaml");
  expect(await labels()).not.toMatch(/Pa|, m/);
  expect(await page.$("dialog[open]")).toBeNull();
});

test("a reload keeps the user's case and an edited example, and runs neither", async () => {
  const studio = await open(linkTo(MANDEL));
  const { page } = studio;
  const firstLine = (): Promise<string> => studio.text("#editor >>> .cm-line");
  await studio.until("#status", "Ready");
  await page.type("#editor >>> .cm-content", "#1");
  await studio.press("Terzaghi");
  await studio.until("#case-name", "terzaghi.yaml");
  await page.type("#editor >>> .cm-content", "#2");
  await page.reload();
  await studio.until("#status", "Ready");
  expect(await firstLine()).toMatch(/^#2# Terzaghi/);
  expect(await studio.text("#examples [aria-pressed=true]")).toBe("Your Terzaghi");
  await studio.press("Your case");
  expect(await firstLine()).toMatch(/^#1# Mandel/);
});

test("Cancel stops the making of a mesh, and the next case runs", async () => {
  // A selection that takes two billion sines.
  const slow = `${TERZAGHI.replace("[2, 32]", "[700, 700]")}select: { regions: { low: ${"sin(y) + ".repeat(1900)}y < 9 } }\n`;
  const studio = await open(linkTo(slow));
  await studio.until("#status", "Ready");
  await studio.page.click("#run");
  await studio.until("#status", "Reading");
  await studio.page.click("#cancel");
  await studio.until("#run-detail", "before the mesh was read");
  await studio.replaceCase(TERZAGHI);
  await studio.run();
});

test("pauses, resumes and cancels an endless run, and keeps a bounded number of its steps", async () => {
  const endless = TERZAGHI.replace(/time:\n(.*end.*\n)+/, "time: { end: 1000, steps: 1000000 }\n");
  const studio = await open(linkTo(endless));
  const step = async (): Promise<number> =>
    Number(/Step ([\d,]+)/.exec(await studio.text("#run-detail"))?.[1].replaceAll(",", ""));
  await studio.until("#status", "Ready");
  await studio.page.click("#run");
  await expect.poll(step, PATIENCE).toBeGreaterThan(500);
  expect(await studio.text("#messages")).toContain("one step in 500");

  await studio.page.click("#pause");
  await studio.until("#status", "Paused");
  // A download comes from the run's worker, so all its earlier reports are in by then.
  await studio.download("Probes");
  const pausedAt = await step();
  const { time } = parseCsv((await studio.download("Probes")).bytes);
  expect(await step()).toBe(pausedAt);
  expect(time.slice(0, 2)).toEqual([0, 0.5]);

  await studio.press("Resume");
  await expect.poll(step, PATIENCE).toBeGreaterThan(pausedAt + 500);
  await studio.page.click("#cancel");
  await studio.until("#status", "Cancelled");
  const kept = parseCsv((await studio.download("Probes")).bytes).time;
  const cancelledAt = await step();
  expect(kept.length).toBeGreaterThan(time.length);
  expect(parseCsv((await studio.download("Probes")).bytes).time).toEqual(kept);
  expect(await step()).toBe(cancelledAt);
});
