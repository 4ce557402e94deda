import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../scripts/browser.js";
import { serve } from "../../scripts/serve.js";

const folder = mkdtempSync(join(tmpdir(), "porogpu-serve-"));
afterAll(() => rmSync(folder, { recursive: true }));
const site = join(folder, "site");
mkdirSync(site);
writeFileSync(join(site, "index.html"), "<!doctype html><title>served</title>");
writeFileSync(join(folder, "site-notes.txt"), "beside the served folder");

test("serves the files under its root and no others", async () => {
  const { url, close } = await serve(site);
  onTestFinished(close);
  const statusOf = async (path: string) => (await fetch(url + path)).status;
  expect(await statusOf("/index.html?v=1")).toBe(200);
  expect(await statusOf("/absent.js")).toBe(404);
  expect(await statusOf("/..%2Fsite-notes.txt")).toBe(404);
});

test("a served page has WebGPU, and is isolated only on request", async () => {
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  for (const isolated of [false, true]) {
    const { url, close } = await serve(site, { isolated });
    onTestFinished(close);
    await page.goto(url);
    const found = await page.evaluate(async () => ({
      isolated: crossOriginIsolated,
      hasAdapter: (await navigator.gpu.requestAdapter()) !== null,
    }));
    expect(found).toEqual({ isolated, hasAdapter: true });
  }
});
