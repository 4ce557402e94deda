import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../scripts/browser.js";
import { serve } from "../../scripts/serve.js";

const folder = mkdtempSync(join(tmpdir(), "porogpu-serve-"));
afterAll(() => rmSync(folder, { recursive: true }));
const site = join(folder, "site");
mkdirSync(site);
writeFileSync(join(site, "index.html"), "<!doctype html><title>served</title>");
writeFileSync(join(folder, "site-notes.txt"), "beside the served folder");
symlinkSync(join(folder, "site-notes.txt"), join(site, "link.txt"));

test("serves the files under its root and no others", async () => {
  const { url, close } = await serve(site);
  onTestFinished(close);
  const statusOf = async (path: string) => (await fetch(url + path)).status;
  expect(await statusOf("/index.html?v=1")).toBe(200);
  expect(await statusOf("/absent.js")).toBe(404);
  for (const path of ["/..%2Fsite-notes.txt", "/..%5Csite-notes.txt", "/link.txt", "/%", "/%00"]) {
    expect(await statusOf(path), path).toBe(404);
  }
  expect((await fetch(url, { method: "POST" })).status).toBe(405);
  const [foreign] = await once(get(url, { headers: { host: "localhost.example" } }), "response");
  expect(foreign.statusCode).toBe(403);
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

test("porogpu studio serves the package's own folder on loopback, until it is stopped", async () => {
  const command = [fileURLToPath(new URL("../../dist/cli.js", import.meta.url)), "studio", "--port"];
  const studio = spawn(process.execPath, [...command, "0"], { cwd: folder });
  onTestFinished(() => void studio.kill());
  const url = new URL(String((await once(studio.stdout, "data"))[0]));
  expect(url.hostname).toBe("127.0.0.1");
  const script = await fetch(new URL("index.js", url));
  expect([script.status, script.headers.get("Cross-Origin-Embedder-Policy")]).toEqual([200, "require-corp"]);
  for (const path of ["site-notes.txt", "..%2Fpackage.json"]) expect((await fetch(url + path)).status).toBe(404);

  const second = spawnSync(process.execPath, [...command, url.port], { encoding: "utf8", timeout: 60_000 });
  expect([second.status, second.stderr]).toEqual([2, expect.stringContaining("is in use")]);
  studio.kill("SIGINT");
  expect(await once(studio, "exit")).toEqual([0, null]);
});
