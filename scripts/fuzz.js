// node scripts/fuzz.js [--seconds 480] [--from SEED] [--only TARGET,…] [--show SEED]
// Feeds mutated inputs to the parsers, solves those that pass, and reports crashes, hangs and large allocations.
import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { BUNDLING } from "./bundling.js";
import { root } from "./shell.js";

/** Each target's share of the time. */
const SHARES = {
  mesh: 8,
  object: 4,
  yaml: 3,
  json: 2,
  override: 1,
  gzip: 0.5,
  table: 0.5,
  formula: 0.5,
  selection: 0.5,
};
const [SLOW_SECONDS, HANG_SECONDS, MOST_BYTES] = [3, 20, 1.5e9];

const text = (byDefault) => ({ type: "string", default: byDefault });
const { values: flags } = parseArgs({
  options: { seconds: text("480"), from: text("1"), only: text(Object.keys(SHARES).join()), show: text("") },
});
const outdir = join(root, ".cache/fuzz");
await build({ ...BUNDLING, entryPoints: ["test/fuzz/child.ts"], outdir, splitting: true, external: ["node:*"] });
const command = (...words) => [process.execPath, ["--max-old-space-size=1024", join(outdir, "child.js"), ...words]];

if (flags.show) {
  process.exitCode = spawnSync(...command(flags.only, flags.show, "show"), { cwd: root, stdio: "inherit" }).status ?? 1;
} else {
  const targets = flags.only.split(",");
  const whole = targets.reduce((sum, target) => sum + SHARES[target], 0);
  const rows = {};
  for (const target of targets) rows[target] = await fuzz(target, (Number(flags.seconds) * SHARES[target]) / whole);
  console.table(rows);
  process.exitCode = Number(Object.values(rows).some(({ findings }) => findings > 0));
}

async function fuzz(target, seconds) {
  const counts = { inputs: 0, findings: 0, "CPU, s": 0 };
  const end = Date.now() + 1000 * seconds;
  const note = ({ outcome, finding, seconds = 0 }) => {
    if (finding) console.log(`--only ${target} --show ${Number(flags.from) + counts.inputs}: ${finding}`);
    const key = finding ? "findings" : outcome;
    counts[key] = (counts[key] ?? 0) + 1;
    counts.inputs++;
    counts["CPU, s"] += seconds;
  };
  while (Date.now() < end) await watch(target, Number(flags.from) + counts.inputs, end, note);
  return { ...counts, "CPU, s": Math.round(counts["CPU, s"]) };
}

/** Runs a child until the time is up, or until an input makes it hang, crash or swell. */
async function watch(target, first, end, note) {
  const child = spawn(...command(target, String(first)), { cwd: root, stdio: ["ignore", "ignore", "ignore", "pipe"] });
  let finding = "the process ended";
  const watchdog = setTimeout(() => {
    finding = `no answer in ${HANG_SECONDS} s`;
    child.kill("SIGKILL");
  }, 1000 * HANG_SECONDS);
  try {
    for await (const line of createInterface(child.stdio[3])) {
      watchdog.refresh();
      const { seconds, bytes, ...result } = JSON.parse(line);
      if (seconds > SLOW_SECONDS || bytes > MOST_BYTES) {
        return note({ finding: `took ${seconds.toFixed(1)} s, with ${Math.round(bytes / 1e6)} MB at the peak` });
      }
      note({ ...result, seconds });
      if (Date.now() >= end) return;
    }
    note({ finding });
  } finally {
    clearTimeout(watchdog);
    child.kill("SIGKILL");
  }
}
