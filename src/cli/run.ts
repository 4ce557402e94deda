import { DeviceError, InputError } from "../errors.js";
import { openCase } from "../io/case-file.js";
import { formatNumber } from "../io/numbers.js";
import type { RunOptions } from "../run/options.js";
import type { Step } from "../run/results.js";
import { simulate } from "../run/simulate.js";
import { abortOnSignals, Interruption } from "./interruption.js";
import { createProgressDisplay } from "./progress.js";
import { Recording, type RecordingFlags } from "./recording.js";
import { formatJson, formatReport } from "./reports.js";

interface RunFlags extends Pick<RunOptions<Step>, "backend" | "precision" | "threads">, RecordingFlags {
  set?: string[];
  json?: boolean;
  balance?: boolean;
}

/** `porogpu run`. */
export async function runCase(path: string, flags: RunFlags): Promise<void> {
  const { backend, precision, threads, out } = flags;
  const { problem, locate } = await openCase(path, flags.set);
  const recording = await Recording.open(path, flags);
  const { resumed, checkpoint } = recording;
  const display = createProgressDisplay(process.stderr);
  if (flags.resume && !resumed)
    display.print(`notice: There is no ${checkpoint!.path} yet, so the run begins at its start.`);

  const { final, ...summary } = await simulate(problem, {
    backend,
    precision,
    threads,
    resume: resumed,
    signal: abortOnSignals(),
    onStep: checkpoint && ((step) => recording.add(step)),
    onProgress: (progress) => display.update(progress),
    onNotice: (message) => display.print(`notice: ${message}`),
  })
    .finally(() => display.close())
    .catch(async (error: unknown) => {
      if (error instanceof Interruption || error instanceof DeviceError) await saveWhatIsDone(recording);
      const isOfCheckpoint = error instanceof InputError && error.place === "options.resume";
      throw isOfCheckpoint
        ? new InputError(checkpoint!.path, error.message.slice(error.place.length + 2))
        : locate(error);
    });
  await recording.finish();
  const report = { ...summary, balance: flags.balance ? final.balance() : undefined };
  process.stdout.write(flags.json ? formatJson(report) : formatReport(report, out));
}

async function saveWhatIsDone(recording: Recording): Promise<void> {
  const [path, { last, checkpoint }] = [await recording.finish(), recording];
  if (path && last) {
    console.error(
      `Stopped after step ${last.index}, t = ${formatNumber(last.time)}. ${path} holds it: add --resume to go on.`,
    );
  } else {
    console.error(
      checkpoint ? "Stopped before any step." : "Stopped. Only with --out or --checkpoint can a run be resumed.",
    );
  }
}
