import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseMesh } from "porogpu";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { relativeError } from "../simulate/measures.js";
import { site } from "./case.js";

const STEPS = 160;
const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "porogpu-resume-"));
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(
  join(folder, "site.json"),
  JSON.stringify({ ...site, time: { end: 1, steps: STEPS }, solver: { tolerance: 1e-9 } }),
);

const argumentsFor = (flags: string[]) => [CLI, "run", "site.json", "--backend", "cpu", "--json", ...flags];
const OPTIONS = { cwd: folder, encoding: "utf8", timeout: 100_000 } as const;
const run = (...flags: string[]) => spawnSync(process.execPath, argumentsFor(flags), OPTIONS);
const text = (...path: string[]) => readFileSync(join(folder, ...path), "utf8");
const rowsOf = (out: string, file: string) =>
  text(out, file)
    .split("\n")
    .slice(1, -1)
    .map((row) => row.split(",").map(Number));

/** Sends the signal as soon as that step's grid is there. */
async function interrupt(signal: NodeJS.Signals, step: number, out: string, ...flags: string[]) {
  const child = spawn(process.execPath, argumentsFor(["--out", out, ...flags]), { cwd: folder });
  onTestFinished(() => void child.kill("SIGKILL"));
  const [closed, output] = [once(child, "close"), { stdout: "", stderr: "" }];
  for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (output[name] += data));
  const grid = join(folder, out, `site_${String(step).padStart(4, "0")}.vtu`);
  await expect.poll(() => existsSync(grid), { timeout: 60_000, interval: 2 }).toBe(true);
  child.kill(signal);
  if (signal === "SIGSTOP") return { status: null, ...output };
  return { status: (await closed)[0], ...output };
}

/** The collection is closed and lists whole grids, and the tables have whole rows. Returns the steps listed. */
async function expectValid(out: string): Promise<number> {
  expect(text(out, "site.pvd")).toMatch(
    /^<\?xml.*\n<VTKFile.*\n<Collection>\n( {2}<DataSet [^<>]*\/>\n)*<\/Collection>\n<\/VTKFile>\n$/,
  );
  const grids = Array.from(text(out, "site.pvd").matchAll(/file="(.*)"/g), ([, file]) => file);
  for (const grid of grids.slice(-2)) await parseMesh(readFileSync(join(folder, out, grid)), grid);
  for (const table of ["probes.csv", "balance.csv"]) {
    expect(text(out, table).at(-1)).toBe("\n");
    expect(
      new Set(
        text(out, table)
          .trimEnd()
          .split("\n")
          .map((row) => row.split(",").length),
      ).size,
    ).toBe(1);
  }
  return grids.length;
}

const reference = run("--out", "whole");

async function expectResumes(out: string) {
  const { status, stderr } = run("--out", out, "--resume");
  expect(status, stderr).toBe(0);
  expect(await expectValid(out)).toBe(STEPS + 1);
  expect(text(out, "site.pvd")).toBe(text("whole", "site.pvd"));
  expect(readdirSync(join(folder, out))).toEqual(readdirSync(join(folder, "whole")));
  for (const table of ["probes.csv", "balance.csv"]) {
    expect(relativeError(rowsOf(out, table).flat(), rowsOf("whole", table).flat())).toBeLessThan(1e-7);
  }
  return { stderr };
}

test("a run that is killed again and again resumes to the uninterrupted files", async () => {
  for (const [step, ...flags] of [[0], [30, "--checkpoint-every", "0"], [60], [90, "--checkpoint-every", "1000"]]) {
    expect((await interrupt("SIGKILL", step, "killed", "--resume", ...flags)).status).toBeNull();
    if (step > 0) await expectValid("killed");
  }
  await expectResumes("killed");
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
  ["SIGHUP", 129],
])("%s ends with a checkpoint of the last step", async (signal, expected) => {
  const { status, stdout, stderr } = await interrupt(signal, 20, signal, "--checkpoint-every", "1000");
  expect([status, stdout]).toEqual([expected, ""]);
  const last = (await expectValid(signal)) - 1;
  expect(stderr).toMatch(new RegExp(`Stopped after step ${last}, .*--resume`));
  expect((await expectResumes(signal)).stderr).toMatch(new RegExp(`^step ${last}/`));
});

test("earlier results are kept unless --force is given", () => {
  const short = ["--out", "twice", "--set", "time.steps=3"];
  expect([reference.status, run(...short).status]).toEqual([0, 0]);
  const before = text("twice", "probes.csv");
  const other = [...short, "--set", "time.steps=2"];
  expect(run(...other)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/earlier run; add --resume.*--force/),
  });
  expect(run(...other, "--resume")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/site.checkpoint: .*another case/),
  });
  expect(run(...other, "--force", "--set", "probes.top=[9, 9]").status).toBe(2);
  rmSync(join(folder, "twice", "site.checkpoint"));
  expect(run(...other, "--resume")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/there is no .* to resume from/),
  });
  expect(text("twice", "probes.csv")).toBe(before);
  expect(run(...other, "--force").status).toBe(0);
  expect(readdirSync(join(folder, "twice")).filter((file) => file.endsWith(".vtu"))).toHaveLength(3);
});

test("a second run is kept out of a folder that is being written", async () => {
  await interrupt("SIGSTOP", 3, "busy");
  expect(run("--out", "busy", "--resume")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/another run, process \d+/),
  });
});

test("an error in mid-run saves the last step, from which the mended case goes on", () => {
  const flags = ["--checkpoint", "alone/state", "--checkpoint-every", "1000", "--set", "time.steps=8"];
  expect(run(...flags, "--set", "source=0 / (t < 0.7)").status).toBe(2);
  expect(run(...flags, "--resume")).toMatchObject({ status: 0, stderr: expect.stringMatching(/^step 5\/8/) });
  expect(readdirSync(join(folder, "alone"))).toEqual(["state"]);
});

test("--resume needs a place", () => {
  expect(run("--resume")).toMatchObject({ status: 2, stderr: expect.stringContaining("needs --out or --checkpoint") });
});

// A limit on the size of files fails a write in its middle, as a full disk does. The balance is the first to reach it.
test("a full disk is a clear error, and the run resumes once there is room", async () => {
  const limited = [
    'trap "" XFSZ; ulimit -f 30; exec "$@"',
    "bash",
    process.execPath,
    ...argumentsFor(["--out", "full"]),
  ];
  const { status, stdout, stderr } = spawnSync("bash", ["-c", ...limited], OPTIONS);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/^error: full.balance.csv: cannot write the file: file too large.*intact/m);
  expect(await expectValid("full")).toBeGreaterThan(20);
  await expectResumes("full");
});
