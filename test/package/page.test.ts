import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser, Page } from "puppeteer-core";
import { build, createServer, createLogger } from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../scripts/browser.js";
import { serve } from "../../scripts/serve.js";
import { ROOT } from "../browser/pages.js";
import { install, scratchFolder, SOURCES } from "./consumer.js";

const folder = scratchFolder();
const project = join(folder, "project");
const PLAIN = readFileSync(join(ROOT, "examples/page/index.html"), "utf8");
const BARE = PLAIN.replace("./node_modules/porogpu/dist/index.js", "porogpu").replace(
  "./node_modules/porogpu/dist/viewer.js",
  "porogpu/viewer",
);
const footing = (file: string) => join(ROOT, "test/fixtures/footing", file);
/** Needs a reader, which loads on demand, and threads, whose script the bundler must find. */
const WITH_MESH = `<!doctype html><script type="module">
  import { simulate } from "porogpu";
  globalThis.solve = async (onStep) => (await simulate({ ...${readFileSync(footing("footing-small.json"), "utf8")}, mesh: { file: "footing.msh" } }, { threads: 2, onStep })).probes;
</script>`;

let browser: Browser;
beforeAll(async () => {
  install(project, SOURCES.tarball(folder));
  for (const [name, text] of Object.entries({ plain: PLAIN, index: BARE, mesh: WITH_MESH }))
    writeFileSync(join(project, `${name}.html`), text);
  mkdirSync(join(project, "public"));
  copyFileSync(join(ROOT, "examples/footing/footing-small.msh"), join(project, "public/footing.msh"));
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

/** The page must end without an error or a failed request. */
async function open(url: string): Promise<Page> {
  const [page, faults] = [await browser.newPage(), [] as unknown[]];
  page.on("pageerror", (error) => faults.push(error));
  page.on(
    "response",
    (response) => response.status() >= 400 && !response.url().endsWith(".ico") && faults.push(response.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

/** A field covers much of the screen, in many shades. */
async function expectPicture(page: Page): Promise<void> {
  const survey = async () =>
    page.evaluate(
      async (png) => {
        const image = await createImageBitmap(new Blob([Uint8Array.from(atob(png), (c) => c.charCodeAt(0))]));
        const context = new OffscreenCanvas(image.width, image.height).getContext("2d")!;
        context.drawImage(image, 0, 0);
        const pixels = new Uint32Array(context.getImageData(0, 0, image.width, image.height).data.buffer);
        const coloured = pixels.filter((rgba) => Math.abs((rgba & 255) - ((rgba >> 8) & 255)) > 20);
        return coloured.length > 0.2 * pixels.length && new Set(coloured).size > 100;
      },
      await page.screenshot({ encoding: "base64" }),
    );
  await expect.poll(survey, { timeout: 60_000, interval: 500 }).toBe(true);
}

test("the example has ten lines, and is the one in the docs", () => {
  const lines = /<script type="module">\n([^]*)\n<\/script>/.exec(PLAIN)![1];
  expect(lines.split("\n").length).toBeLessThanOrEqual(10);
  expect(readFileSync(join(ROOT, "docs/embedding.md"), "utf8")).toContain(lines);
});

test("one plain module script runs and draws", async () => {
  const { url, close } = await serve(project);
  onTestFinished(close);
  await expectPicture(await open(`${url}/plain.html`));
});

const headers = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
const SERVERS = {
  async "development server"(config) {
    const server = await (await createServer({ ...config, server: { host: "127.0.0.1", port: 0, headers } })).listen();
    return { url: server.resolvedUrls!.local[0].slice(0, -1), close: () => server.close() };
  },
  async build(config) {
    const input = ["index.html", "mesh.html"].map((page) => join(project, page));
    await build({ ...config, build: { rollupOptions: { input }, chunkSizeWarningLimit: Infinity } });
    return serve(join(project, "dist"), { isolated: true });
  },
};

describe.each(Object.keys(SERVERS))("Vite's %s, with no configuration for porogpu", (kind) => {
  const warnings: string[] = [];
  let site: { url: string; close(): Promise<void> };
  beforeAll(async () => {
    const customLogger = {
      ...createLogger("silent"),
      warn: (message) => warnings.push(message),
      warnOnce: (message) => warnings.push(message),
    };
    site = await SERVERS[kind]({
      root: project,
      configFile: false,
      customLogger,
      optimizeDeps: { entries: ["index.html", "mesh.html"] },
    });
  });
  afterAll(() => site?.close());

  test("runs and draws", async () => {
    await expectPicture(await open(`${site.url}/`));
    expect(warnings).toEqual([]);
  });

  test("reads a mesh file, and starts a thread", async () => {
    const page = await open(`${site.url}/mesh.html`);
    await page.waitForFunction("globalThis.solve");
    const solved = page.evaluate(() => {
      const seen = new Promise((resolve) => addEventListener("worker-seen", resolve));
      return solve(() => seen);
    });
    await expect.poll(() => page.workers().length, { timeout: 30_000 }).toBe(1);
    await page.evaluate(() => dispatchEvent(new Event("worker-seen")));
    const expected = JSON.parse(readFileSync(footing("footing-small.expected.json"), "utf8"));
    expect((await solved).under.pressure / expected.probes.under.pressure).toBeCloseTo(1, 4);
  });
});
