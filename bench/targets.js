// Where a case can run, and what is behind each of those names on this machine.
import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describePeer } from "./peer/peer.js";
import { openPage, openProcess, withRunners } from "./runners.js";

/** Headless Chromium on Linux reaches a real GPU only with these. Without one, they make it hang. */
const VULKAN_FLAGS = ["--enable-features=Vulkan", "--use-angle=vulkan", "--disable-vulkan-surface"];

const SECONDS_TO_ANSWER = 30;

const hasLinuxGpu = process.platform === "linux" && readdirSync("/dev").some((name) => /^(dri|nvidia)/.test(name));
const plainPage = () => openPage([]);
const gpuPages = hasLinuxGpu ? [() => openPage(VULKAN_FLAGS), plainPage] : [plainPage];

/** `routes` are the ways to open a runner. The first that reaches hardware is taken, else the last. */
const OWN_TARGETS = {
  cpu: { choice: { backend: "cpu" }, routes: [openProcess] },
  "cpu-1-thread": { choice: { backend: "cpu", threads: 1 }, routes: [openProcess] },
  "node-gpu": { choice: { backend: "gpu" }, routes: [openProcess] },
  "chromium-gpu": { choice: { backend: "gpu" }, routes: gpuPages },
  "chromium-cpu": { choice: { backend: "cpu" }, routes: [plainPage] },
};

export const TARGET_NAMES = [...Object.keys(OWN_TARGETS), "peer"];

async function deadline() {
  await sleep(1000 * SECONDS_TO_ANSWER, undefined, { ref: false });
  throw new Error(`it did not answer within ${SECONDS_TO_ANSWER} s`);
}

function tryRoute(choice, open) {
  return withRunners(async (start) => {
    const { call, browser } = await start(open);
    const adapter = await Promise.race([call("describeBackend", { choice }), deadline()]);
    const software = adapter.endsWith("(software)");
    return { choice, open, adapter, software, runtime: browser ?? `Node ${process.versions.node}` };
  });
}

/** Rejects, with the reason, if this machine lacks the target. */
export async function findTarget(name) {
  if (name === "peer") return { name, ...(await describePeer()) };
  const { choice, routes } = OWN_TARGETS[name];
  for (const open of routes.slice(0, -1)) {
    const target = await tryRoute(choice, open).catch(() => undefined);
    if (target && !target.software) return { name, ...target };
  }
  return { name, ...(await tryRoute(choice, routes.at(-1))) };
}

export const labelOf = ({ name, software }) => (software ? `${name} (software)` : name);

export const withoutPeer = (targets) => targets.filter(({ name }) => name !== "peer");
