import { parse } from "node:path";
import { openCase } from "../io/case-file.js";
import { ResultsFolder } from "../io/results-folder.js";
import type { RunOptions } from "../run/options.js";
import type { Step } from "../run/results.js";
import { simulate } from "../run/simulate.js";
import { createProgressDisplay } from "./progress.js";
import { formatJson, formatReport } from "./reports.js";

interface RunFlags extends Pick<RunOptions<Step>, "backend" | "precision" | "threads"> {
  out?: string;
  set?: string[];
  json?: boolean;
  balance?: boolean;
}

/** `porogpu run`. */
export async function runCase(path: string, flags: RunFlags): Promise<void> {
  const { backend, precision, threads, out } = flags;
  const { problem, locate } = await openCase(path, flags.set);
  const display = createProgressDisplay(process.stderr);
  const result = await simulate(problem, {
    backend,
    precision,
    threads,
    onStep: out === undefined ? undefined : stepWriter(out, parse(path).name),
    onProgress: (progress) => display.update(progress),
    onNotice: (message) => display.print(`notice: ${message}`),
  })
    .catch((error: unknown) => {
      throw locate(error);
    })
    .finally(() => display.close());
  const { final, ...summary } = result;
  const report = { ...summary, balance: flags.balance ? final.balance() : undefined };
  process.stdout.write(flags.json ? formatJson(report) : formatReport(report, out));
}

/** Opens the folder at the first step, so that a case that is refused leaves earlier results as they are. */
function stepWriter(directory: string, name: string): (step: Step) => Promise<void> {
  let folder: ResultsFolder | undefined;
  return async (step) => {
    folder ??= await ResultsFolder.open(directory, name);
    await folder.write(step);
  };
}
