import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError, PorogpuError } from "../../errors.js";
import { readIfThere } from "../../io/safe-files.js";
import { SCRIPT, type SweepFolder } from "../../io/sweep/folder.js";

/** The size of a job array, and Slurm's `%N` for how many of its tasks may run at once, or nothing. */
export interface JobArray {
  tasks: number;
  throttle: string;
}

/** Neighbours in a design cost about the same, so runs are dealt out in turn. */
export const taskOf = (run: number, tasks: number): number => run % tasks;

export function forShell(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Ascending numbers, as in `0-2,5`. */
export function formatSpans(numbers: number[]): string {
  const starts = numbers.filter((number, k) => numbers[k - 1] !== number - 1);
  const ends = numbers.filter((number, k) => numbers[k + 1] !== number + 1);
  return starts.map((start, k) => (start === ends[k] ? start : `${start}-${ends[k]}`)).join(",");
}

export function checkForSlurm(out: string, options: string[]): void {
  // Slurm reads the first as a pattern in the name of a log, and drops the second.
  if (/[%\\\p{Cc}]/u.test(resolve(out)))
    throw new InputError("--out", "Slurm cannot write its logs under a path with %, a backslash or a line break");
  for (const option of options) {
    if (!/^-\P{Cc}+$/u.test(option))
      throw new InputError(`--sbatch ${option}`, "must be an option of sbatch on one line, as in --sbatch=--time=30");
    if (/(^|\s)(--array|-a)/.test(option))
      throw new InputError(`--sbatch ${option}`, "--slurm sets the array; 100%10 there runs ten of 100 tasks at once");
  }
}

/** @param options The user's. They come last, so they win. */
export async function writeScript(
  folder: SweepFolder,
  { tasks, throttle }: JobArray,
  options: string[],
): Promise<void> {
  const path = resolve(folder.path);
  const directives = [
    "--job-name=porogpu-sweep",
    `--array=0-${tasks - 1}${throttle}`,
    `--cpus-per-task=${folder.plan.options.threads}`,
    `--output="${join(path, "logs", "%A_%a.log").replaceAll('"', '\\"')}"`,
    "--open-mode=append",
    "--requeue",
    ...options,
  ];
  const porogpu = [process.execPath, realpathSync(process.argv[1])].map(forShell).join(" ");
  const script = `#!/bin/sh
${directives.map((directive) => `#SBATCH ${directive}`).join("\n")}

# Task k makes the runs k, k + ${tasks}, k + ${2 * tasks}, ... of ${folder.plan.rows.length}, and skips those that are done.
# So any task may be repeated or requeued. Afterwards, porogpu sweep-merge writes the table.
exec ${porogpu} sweep-task \\
  ${forShell(path)} \\
  --tasks ${tasks} --task "$SLURM_ARRAY_TASK_ID" --cores "\${SLURM_CPUS_PER_TASK:-1}"
`;
  await folder.makeFolder("logs");
  await folder.write(SCRIPT, script);
}

/** The arguments of `sbatch` for just the tasks that have these runs. Undefined if there is no script or no run. */
export async function submission(folder: SweepFolder, runs: number[]): Promise<string[] | undefined> {
  const path = resolve(folder.path, SCRIPT);
  const script = (await readIfThere(path))?.toString() ?? "";
  const tasks = Number(/^\s*--tasks (\d+)/m.exec(script)?.[1]);
  if (!tasks || runs.length === 0) return undefined;
  const throttle = /^#SBATCH --array=\S*(%\d+)/m.exec(script)?.[1] ?? "";
  const needed = [...new Set(runs.map((run) => taskOf(run, tasks)))].sort((a, b) => a - b);
  return [`--array=${formatSpans(needed)}${throttle}`, path];
}

export const asCommand = (args: string[]): string => ["sbatch", ...args].map(forShell).join(" ");

/** Returns the job's id. */
export function submit(args: string[]): string {
  const { error, status, stdout } = spawnSync("sbatch", ["--parsable", ...args], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  // A site's wrapper may print more, and a federation adds `;cluster`.
  if (status === 0) return /^\d+(?=;|$)/m.exec(stdout)?.[0] ?? stdout.trim();
  const cause = error ? `sbatch cannot be started (${error.message})` : "sbatch refused the job";
  throw new PorogpuError(`${cause}. The script is written; submit it with: ${asCommand(args)}`);
}
