import { fileURLToPath } from "node:url";
import { type Case, type Result, type RunOptions, simulate, type Step } from "porogpu";
import type { Browser, Page } from "puppeteer-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchBrowser } from "../../scripts/browser.js";
import { serve } from "../../scripts/serve.js";
import type { NodalFields } from "../support/backends-case.js";

export type PageResult = NodalFields & Pick<Result, "backend" | "adapter" | "work" | "notices">;

// Defined by page.js.
declare global {
  function run(problem: Case, options?: RunOptions<Step>): Promise<PageResult>;
  const library: Promise<typeof import("porogpu")>;
  const violations: string[];
}

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Starts a browser for the file's tests. Each page lasts for one test, and must end without an uncaught error. */
export function usePages(): (file: string, options?: { isolated?: boolean }) => Promise<Page> {
  let browser: Browser;
  // The same adapter with or without a GPU in the machine.
  beforeAll(async () => void (browser = await launchBrowser({ args: ["--use-webgpu-adapter=swiftshader"] })));
  afterAll(() => browser?.close());

  return async (file, options) => {
    const [server, page] = await Promise.all([serve(ROOT, options), browser.newPage()]);
    const errors: unknown[] = [];
    page.on("pageerror", (error) => errors.push(error));
    onTestFinished(async () => {
      await page.close();
      await server.close();
      expect(errors).toEqual([]);
    });
    await page.goto(`${server.url}/test/browser/${file}`);
    return page;
  };
}

export function runIn(page: Page, problem: Case, options: RunOptions<Step> = {}): Promise<PageResult> {
  return page.evaluate((problem, options) => run(problem, options), problem, options);
}

export async function runInNode(problem: Case): Promise<NodalFields> {
  return (await simulate(problem, { backend: "cpu", precision: "f64", threads: 1 })).final.fields();
}
