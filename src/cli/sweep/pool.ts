import { totalmem } from "node:os";
import { formatDuration } from "../../io/numbers.js";
import type { SweepFolder } from "../../io/sweep/folder.js";
import type { Plan } from "../../io/sweep/plan.js";
import type { Progress } from "../../run/results.js";
import { Runner } from "../../sweep/runner.js";
import { abortOnSignals } from "../interruption.js";
import { createProgressDisplay } from "../progress.js";
import { Worker } from "./worker.js";

/** Resident, with P2/P1 in 3D: about 1 kB for each of a cell's 4.4 unknowns, and Node's own. */
const BYTES = { perCell: 4500, perProcess: 150e6 };

/** Runs share nothing, so cores are better spent on several of them than on threads. A GPU takes one at a time. */
export async function usualJobs({ options, cells }: Plan, cores: number): Promise<number> {
  const runner = new Runner(options);
  const hasGpu = (await runner.device()) !== undefined;
  await runner.close();
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const fitting = memory / 2 / (BYTES.perProcess + BYTES.perCell * cells);
  return hasGpu ? 1 : Math.max(1, Math.floor(Math.min(cores / options.threads, fitting)));
}

function describe({ step, steps, secondsLeft }: Progress): string {
  const left = secondsLeft === undefined || step === steps ? "" : `, ${formatDuration(secondsLeft)} left`;
  return `${step}/${steps} runs done${left}`;
}

/** Makes these runs, several at a time, and saves each as it ends. */
export async function makeRuns(folder: SweepFolder, indices: number[], jobs: number): Promise<void> {
  const { rows, ...recipe } = folder.plan;
  const workers = indices.slice(0, jobs).map(() => new Worker(recipe));
  const failure = new AbortController();
  const signal = AbortSignal.any([abortOnSignals(), failure.signal]);
  const stop = (): void => workers.forEach((worker) => worker.stop());
  signal.addEventListener("abort", stop);

  const display = createProgressDisplay(process.stderr, describe);
  const start = performance.now();
  const show = (done: number): void => {
    const secondsLeft = done ? ((performance.now() - start) / 1000 / done) * (indices.length - done) : undefined;
    display.update({ step: done, steps: indices.length, time: 0, secondsLeft });
  };
  let [taken, done] = [0, 0];
  const work = async (worker: Worker): Promise<void> => {
    while (taken < indices.length && !signal.aborted) {
      const index = indices[taken++];
      // A twin of this task may have made it meanwhile.
      const record = (await folder.record(index)) ?? (signal.aborted ? "" : await solve(worker, index));
      if (signal.aborted) return;
      if (typeof record === "string") display.print(`run ${index} is left undone: its process ended with ${record}`);
      else if (record.status !== "ok") display.print(`run ${index} ${record.status}: ${record.message}`);
      show(++done);
    }
  };
  const solve = async (worker: Worker, index: number): ReturnType<Worker["solve"]> => {
    const record = await worker.solve(rows[index]);
    if (typeof record !== "string") await folder.save(index, record);
    return record;
  };

  if (indices.length > 0) show(0);
  await Promise.all(workers.map((worker) => work(worker).catch((error: unknown) => failure.abort(error))));
  stop();
  display.close();
  signal.throwIfAborted();
}
