// node bench/sweep.js [BACKEND]: what a sweep saves against one `porogpu run` for each value. It needs a build.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { csvParse } from "d3-dsv";
import { root } from "../scripts/shell.js";

const backend = process.argv[2] ?? "cpu";
const KEY = "materials.default.young";
const values = Array.from({ length: 8 }, (_, k) => 1e7 * (k + 1));
const folder = mkdtempSync(join(tmpdir(), "porogpu-bench-"));
process.once("exit", () => rmSync(folder, { recursive: true }));

const footing = (cells) => ({
  mesh: { box: { size: [1, 1, 1], cells: [cells, cells, cells] } },
  materials: { default: { young: 1, poisson: 0.25, alpha: 1, biotModulus: 1e7, permeability: 1e-12, viscosity: 1e-3 } },
  boundaries: [
    { on: "zmin", displacement: [0, 0, 0] },
    { on: "zmax", normalLoad: "1e4 * (x < 0.5)", pressure: 0 },
  ],
  time: { end: 100, steps: 20 },
  probes: { top: [0, 0, 1] },
});

function porogpu(command, ...flags) {
  const args = [join(root, "dist/cli.js"), command, "case.json", "--backend", backend, "--json", ...flags];
  return JSON.parse(execFileSync(process.execPath, args, { cwd: folder, stdio: "pipe" }));
}

function timed(action) {
  const start = performance.now();
  return { result: action(), seconds: (performance.now() - start) / 1000 };
}

console.log(`| Unknowns | ${values.length} processes, s | Sweep with one job, s | Sweep, s |\n${"| --- ".repeat(4)}|`);
for (const cells of backend === "cpu" ? [4, 12] : [2]) {
  writeFileSync(join(folder, "case.json"), JSON.stringify(footing(cells)));
  const separate = timed(() => values.map((value) => porogpu("run", "--set", `${KEY}=${value}`)));
  const sweeps = [["--jobs", "1"], []].map((jobs) => {
    const sweep = timed(() => porogpu("sweep", "--vary", `${KEY}=${values}`, "--out", "out", "--force", ...jobs));
    const lines = csvParse(readFileSync(join(folder, sweep.result.table), "utf8"));
    const agrees = ({ probes }, k) => Math.abs(lines[k]["top.uz"] / probes.top.displacement[2] - 1) < 1e-5;
    if (!separate.result.every(agrees)) throw new Error("The sweep and the separate runs disagree.");
    return sweep;
  });
  const seconds = [separate, ...sweeps].map(({ seconds }) => seconds.toFixed(2));
  console.log(`| ${[separate.result[0].unknowns, ...seconds].join(" | ")} |`);
}
