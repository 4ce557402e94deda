import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { BUNDLING } from "../scripts/bundling.js";
import { root } from "../scripts/shell.js";

/** Holds the bundle and whatever else a page or the peer must find in a file. */
export const workFolder = join(root, ".cache/bench");

/** Bundles bench/jobs with the library's source, whose internals the package does not export. */
export async function bundleJobs() {
  await build({
    ...BUNDLING,
    entryPoints: { jobs: "bench/jobs/index.ts", worker: "kernels/cpu/worker.ts" },
    outdir: workFolder,
    splitting: true,
    external: ["node:*"],
  });
  writeFileSync(join(workFolder, "index.html"), "<!doctype html><title>porogpu benchmark</title>\n");
}
