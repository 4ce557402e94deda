// The site is served from a subfolder, and without isolation unless a test asks for it.
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import type { Browser, LaunchOptions } from "puppeteer-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchBrowser } from "../../scripts/browser.js";
import { serve } from "../../scripts/serve.js";
import { ROOT } from "../browser/pages.js";
import { Studio } from "./studio.js";

export const readText = (path: string): Promise<string> => readFile(join(ROOT, path), "utf8");

export const linkTo = (text: string, more: object = {}): string =>
  `#case=${deflateSync(JSON.stringify({ name: "case.yaml", text, ...more })).toString("base64url")}`;

/** As the page writes them, with a true minus. */
export const toNumber = (text: string): number => Number(text.replaceAll("−", "-"));

export function parseCsv(bytes: Uint8Array): Record<string, number[]> {
  const [headings, ...rows] = Buffer.from(bytes)
    .toString()
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return Object.fromEntries(headings.map((heading, column) => [heading, rows.map((row) => Number(row[column]))]));
}

interface Opening {
  isolated?: boolean;
  width?: number;
  height?: number;
  dark?: boolean;
  /** Whether an example plays up to its resting frame. Otherwise it jumps there, as for a user who asks for less motion. */
  animated?: boolean;
}

/** Each page must end without an error, a breach of its policy, or a request for anything but the site's files. */
export function useStudio(
  launch: LaunchOptions = { args: ["--use-webgpu-adapter=swiftshader"] },
): (fragment: string, opening?: Opening) => Promise<Studio> {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchBrowser(launch)));
  afterAll(() => browser?.close());

  return async (fragment, { isolated, width = 1280, height = 720, dark, animated } = {}) => {
    const [server, page] = await Promise.all([serve(ROOT, { isolated }), browser.newPage()]);
    const studio = new Studio(page);
    const errors: unknown[] = [];
    page.on("pageerror", (error) => errors.push(error));
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    onTestFinished(async () => {
      await page.close();
      await server.close();
      expect(errors).toEqual([]);
      expect(studio.requests.filter((url) => !url.startsWith(`${server.url}/dist/`))).toEqual([]);
    });
    await page.setViewport({ width, height });
    await page.emulateMediaFeatures([
      { name: "prefers-color-scheme", value: dark ? "dark" : "light" },
      { name: "prefers-reduced-motion", value: animated ? "no-preference" : "reduce" },
    ]);
    await page.goto(`${server.url}/dist/${fragment}`);
    return studio;
  };
}
