// A runner is a fresh Node process or browser page: `call(name, input)` runs one of bench/jobs in it.
import { fork } from "node:child_process";
import { once } from "node:events";
import { copyFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { launchBrowser } from "../scripts/browser.js";
import { serve } from "../scripts/serve.js";
import { workFolder } from "./bundle.js";

/** A browser keeps the cores busy for a moment after it has started. */
const BROWSER_SETTLES_MS = 1000;
const BROWSER_CLOSES_MS = 5000;

export async function openProcess() {
  const child = fork(new URL("child.js", import.meta.url), [join(workFolder, "jobs.js")], {
    serialization: "advanced",
    stdio: ["ignore", 2, 2, "ipc"],
  });
  const ended = once(child, "exit").then(([code, signal]) => ({
    failure: `the process ended with ${signal ?? `status ${code}`}`,
  }));
  const reply = async () => {
    const { output, failure } = await Promise.race([once(child, "message").then(([message]) => message), ended]);
    if (failure !== undefined) throw new Error(failure);
    return output;
  };
  await reply();
  return {
    call(name, input) {
      // If sending fails the process has ended, and the reply says so.
      child.send({ name, input }, () => undefined);
      return reply();
    },
    async close() {
      child.kill();
      await ended;
    },
  };
}

/** Puts a job's mesh file where the page can fetch it. */
function withServedMesh(input) {
  const file = input?.problem?.mesh.file;
  if (!file) return input;
  const name = `served-${basename(file).replace(/[^\w.]/g, "-")}`;
  copyFileSync(file, join(workFolder, name));
  return { ...input, problem: { ...input.problem, mesh: { ...input.problem.mesh, file: `/${name}` } } };
}

/** Each page has a browser of its own, because pages of one browser share compiled shaders. */
export async function openPage(flags) {
  const stop = new AbortController();
  const browser = await launchBrowser({ args: flags, protocolTimeout: 0, signal: stop.signal });
  const server = await serve(workFolder, { isolated: true });
  const close = async () => {
    // A browser whose GPU process hangs has to be killed.
    const timer = setTimeout(() => stop.abort(), BROWSER_CLOSES_MS);
    await browser.close().finally(server.close);
    clearTimeout(timer);
  };
  try {
    const page = await browser.newPage();
    await page.goto(`${server.url}/`);
    await sleep(BROWSER_SETTLES_MS);
    const runJob = async (name, input) => (await import("/jobs.js"))[name](input);
    const call = (name, input) => page.evaluate(runJob, name, withServedMesh(input));
    return { call, close, browser: await browser.version() };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Lends `use` a function that opens runners, and closes them all afterwards. */
export async function withRunners(use) {
  const runners = [];
  try {
    return await use(async (open) => {
      runners.push(await open());
      return runners.at(-1);
    });
  } finally {
    await Promise.all(runners.map((runner) => runner.close()));
  }
}

/** Runs one job, cold. */
export function callOnce(open, name, input) {
  return withRunners(async (start) => (await start(open)).call(name, input));
}
