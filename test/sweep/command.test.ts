import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { csvParse } from "d3-dsv";
import { afterAll, beforeAll, expect, test } from "vitest";
import { formatSweepTable } from "../../src/io/sweep/table.js";
import { column } from "../case/example.js";

const cli = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "porogpu-sweep-"));
afterAll(() => rmSync(folder, { recursive: true }));
const write = (name: string, text: string) => writeFileSync(join(folder, name), text, { mode: 0o755 });
const read = (...path: string[]) => readFileSync(join(folder, ...path), "utf8");

const boundaries = [...column.boundaries.slice(0, 2), { on: "ymax", normalLoad: "load * ramp(t)", pressure: 0 }];
const tables = { ramp: { file: "ramp.csv" } };
write("case.json", JSON.stringify({ ...column, parameters: { load: 1 }, tables, boundaries }));
write("ramp.csv", "0,1\n1,1");
write("runs.csv", "parameters.load,materials.default.poisson\n12e3,0.25\n1,0.7\n24e3,0.25\n1,0.1\n1,0.2");

// The stand-in is all that is on the path, so no real cluster can be reached.
mkdirSync(join(folder, "bin"));
write("bin/sbatch", '#!/bin/sh\nprintf "%s\\n" "$@" > submitted\necho "77;cluster"\n');
const options = { cwd: folder, encoding: "utf8", env: { PATH: join(folder, "bin") }, timeout: 60_000 } as const;
const porogpu = (...args: string[]) => spawnSync(process.execPath, [cli, ...args], options);
const SWEEP = ["sweep", "case.json", "--backend", "cpu", "--rows", "runs.csv", "--times", "2,2.5,4"];
const sweep = (out: string, ...flags: string[]) => porogpu(...SWEEP, "--out", out, ...flags);

let local: ReturnType<typeof sweep>;
beforeAll(() => void (local = sweep("local", "--json", "--jobs", "2")));

test("tabulates the runs, and lists the one that fails", () => {
  expect(local.status, local.stderr).toBe(1);
  expect(JSON.parse(local.stdout)).toMatchObject({ runs: 5, ok: 4, failed: [{ run: 1 }], missing: [] });
  const lines = csvParse(read("local", "results.csv"));
  expect(lines.slice(0, 5).map(({ time }) => time)).toEqual(["2", "2.5", "4", "40", ""]);
  expect(lines[4]).toMatchObject({ status: "refused", message: expect.stringContaining("poisson") });
  const settlement = lines.map((line) => Number(line["top.uy"]));
  // Load times height over λ + 2μ.
  expect(settlement[3]).toBeCloseTo(-1e-3, 6);
  expect(settlement[8]).toBeCloseTo(-2e-3, 6);
  expect(settlement[1]).toBeCloseTo(0.75 * settlement[0] + 0.25 * settlement[2], 15);
});

test("runs that differ in their probes keep their columns", () => {
  const record = (heading: string) => ({ status: "ok" as const, message: "", headings: [heading], lines: [[7]] });
  const table = formatSweepTable([{ a: [0, 1] }, { a: "b" }, { a: 1 }], [record("p"), record("T"), undefined]);
  expect(String(table)).toBe(
    'run,a,status,backend,time,p,T,message\n0,"[0,1]",ok,,,7,,\n1,b,ok,,,,7,\n2,1,missing,,,,,\n',
  );
});

test("a bad key is refused before anything is written", () => {
  write("bad.csv", "# loads\nparameters.lod\n1");
  const { status, stderr } = porogpu("sweep", "case.json", "--rows", "bad.csv", "--out", "bad");
  expect([status, existsSync(join(folder, "bad"))]).toEqual([2, false]);
  expect(stderr).toMatch(/bad.csv:2: parameters.lod: .*"load"/);
});

test("after kill -9, resuming keeps the finished runs and gives the same table", async () => {
  const child = spawn(process.execPath, [cli, ...SWEEP, "--out", "killed", "--jobs", "1"], { cwd: folder });
  child.stderr.on("data", (text) => String(text).includes("run 1 refused") && child.kill("SIGKILL"));
  await once(child, "close");
  expect(sweep("killed", "--resume", "--jobs", "1").stderr).toMatch(/[2-5] of 5 runs are done already/);
  expect(read("killed", "results.csv")).toBe(read("local", "results.csv"));
});

test("never adds to the runs of another case or file", () => {
  expect(sweep("local").stderr).toContain("Add --resume");
  expect(sweep("local", "--resume", "--set", "time.steps=3").stderr).toContain("the case has changed");
  sweep("queued", "--slurm", "1");
  write("ramp.csv", "0,2\n1,2");
  const refusals = [sweep("local", "--resume"), porogpu("sweep-task", "queued", "--tasks", "1", "--task", "0")];
  write("ramp.csv", "0,1\n1,1");
  for (const refusal of refusals)
    expect(refusal).toMatchObject({ status: 2, stderr: expect.stringMatching(/ramp.csv:? has changed/) });
});

test("a job array gives the local table, though a task is late and another repeated", () => {
  const out = "it's shared";
  const script = join(folder, out, "sweep.sbatch");
  const { stdout } = sweep(out, "--slurm", "2%1", "--sbatch=--time=5", "--submit", "--json");
  expect(JSON.parse(stdout)).toMatchObject({ job: "77", tasks: 2 });
  expect(read("submitted")).toMatch(/^--parsable\n--array=0-1%1\n.*it's shared.sweep.sbatch\n$/);
  expect(read(out, "sweep.sbatch")).toContain("\n#SBATCH --time=5\n");

  const task = (id: string) => spawnSync("/bin/sh", [script], { encoding: "utf8", env: { SLURM_ARRAY_TASK_ID: id } });
  expect(task("0").status).toBe(0);
  const partial = JSON.parse(porogpu("sweep-merge", out, "--json").stdout);
  expect(partial).toMatchObject({ missing: [1, 3], resubmit: expect.stringMatching(/^sbatch --array=1%1 '/) });
  expect(task("0").stderr).toContain("0 of its 3 runs");
  expect(task("1").status).toBe(0);
  porogpu("sweep-merge", out);
  expect(read(out, "results.csv")).toBe(read("local", "results.csv"));
});
