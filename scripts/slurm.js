// node scripts/slurm.js: a sweep through a real Slurm must give the table of a local one, byte for byte, although one
// task is cancelled midway, one requeued and one repeated. It needs a build, root, and Debian's slurmctld, slurmd,
// slurm-client, munge and iproute2. After a failure, its folder stays.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "./shell.js";
import { call, isolate, startCluster, until } from "./slurm-cluster.js";

const [TASKS, RUNS] = [3, 24];
const CASE = `
parameters: { load: 1e4 }
mesh: { box: { size: [1, 1], cells: [24, 24] } }
materials:
  default: { young: 1e7, poisson: 0.25, alpha: 1, biotModulus: 1e8, permeability: 1e-12, viscosity: 1e-3 }
boundaries:
  - { on: ymin, displacement: [0, 0] }
  - { on: ymax, normalLoad: load * (x < 0.5), pressure: 0 }
time: { end: 100, steps: 100 }
probes: { top: [0, 1], middle: [0.5, 0.5] }
`;

isolate();
const folder = mkdtempSync(join(tmpdir(), "porogpu-slurm-"));
console.log(`Working in ${folder}`);
const stop = await startCluster(join(folder, "cluster"));
console.log(call("sinfo", "--version"));
writeFileSync(join(folder, "case.yaml"), CASE);

function porogpu(...args) {
  const options = { cwd: folder, encoding: "utf8" };
  const { stdout, stderr } = spawnSync(process.execPath, [join(root, "dist/cli.js"), ...args, "--json"], options);
  assert.ok(stdout, stderr);
  return JSON.parse(stdout);
}
// The last run is refused, and must be listed alike.
const poisson = [...Array.from({ length: RUNS - 1 }, (_, k) => k / 100), 0.7];
const design = ["--vary", `materials.default.poisson=${poisson}`, "--set", "parameters.load=2e4", "--times", "all"];
const sweep = (...flags) => porogpu("sweep", "case.yaml", "--backend", "cpu", ...design, ...flags);

const shared = join(folder, `it's "shared" #1 $HOME`);
const { job, script } = sweep("--out", shared, "--slurm", `${TASKS}`, "--sbatch=--job-name=trial", "--submit");
assert.equal(call("squeue", "-h", "-o", "%j").split("\n")[0], "trial");
const hasBegun = (task) => readdirSync(shared).some((name) => existsSync(join(shared, name, `${task}.json`)));
const drained = () => until("the queue is empty", () => call("squeue", "-h") === "");

await until("task 0 has a result", () => hasBegun(0));
call("scancel", `${job}_0`);
await until("task 2 has a result", () => hasBegun(2));
call("scontrol", "requeue", `${job}_2`);
await drained();
const log = readFileSync(join(shared, "logs", `${job}_2.log`), "utf8");
const [first, second] = [...log.matchAll(/(\d+) of its/g)].map((match) => Number(match[1]));
assert.ok(second > 0 && second < first, `Task 2 was not requeued midway:\n${log}`);
console.log(`Task 2 was requeued with ${second} of its ${first} runs to do.`);

const { missing, resubmit } = porogpu("sweep-merge", shared);
assert.ok(missing.length > 0 && missing.length < RUNS / TASKS, `Task 0 was not cancelled midway: ${missing}`);
assert.match(resubmit, /^sbatch --array=0 /);
console.log(`Task 0 was cancelled, which left the runs ${missing}. Submitting it twice, and task 1 again.`);
call("sh", "-c", resubmit);
call("sbatch", "--array=0-1", script);
await drained();
stop();

const merged = porogpu("sweep-merge", shared);
assert.deepEqual([merged.ok, merged.failed.length, merged.missing], [RUNS - 1, 1, []]);
const [table, local] = [merged.table, join(folder, sweep("--out", "local").table)].map((path) => readFileSync(path));
assert.ok(table.equals(local), "The tables differ.");
console.log(`The tables are the same: ${RUNS} runs, ${table.length} bytes.`);
rmSync(folder, { recursive: true });
process.exit();
