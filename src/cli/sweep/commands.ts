import { type Command, InvalidArgumentError, Option } from "commander";
import type { Plan } from "../../io/sweep/plan.js";
import { backendOption, collect, parseCount, parseIndex, parsePath, precisionOption, rowsOption } from "../flags.js";
import { mergeSweep, runTask, sweepCase } from "./actions.js";
import type { JobArray } from "./slurm.js";
import { serveRuns, WORKER_COMMAND } from "./worker.js";

export function addSweepCommands(program: Command): void {
  program
    .command("sweep")
    .description("solve a case for many values, here or through Slurm, and tabulate its probes")
    .argument("<case>", "a JSON or YAML case file")
    .requiredOption("--out <dir>", "write results.csv there, and what resuming needs", parsePath)
    .option("--vary <key=values>", "a list, 1,2,5, or a range, FROM..TO:COUNT[:log]; several make a grid", collect)
    .option("--samples <count>", "a Latin hypercube instead, over ranges FROM..TO[:log]", parseCount)
    .option("--seed <number>", "another hypercube (default: 1)", parseIndex)
    .addOption(rowsOption())
    .option("--set <key=value>", "override a value of the case in all runs; may be repeated", collect)
    .option("--times <list>", "report at these times as well as the last, or at all steps with all", parseTimes)
    .addOption(backendOption())
    .addOption(precisionOption())
    .option("--threads <count>", "CPU threads of each run", parseCount, 1)
    .option("--jobs <count>", "runs at a time (default: as cores and memory allow, or 1 on a GPU)", parseCount)
    .option("--resume", "make only the runs that --out lacks")
    .addOption(new Option("--retry", "resume, and repeat the failed runs too").implies({ resume: true }))
    .addOption(new Option("--force", "replace an earlier sweep").conflicts(["resume", "retry"]))
    .addOption(
      new Option("--slurm <tasks>", "write the script of a job array instead of running; 100%10 runs ten at once")
        .argParser(parseArray)
        .conflicts("jobs"),
    )
    .option("--sbatch <option>", "a line for that script, as in --sbatch=--time=30; may be repeated", collect)
    .option("--submit", "hand the script to sbatch")
    .option("--json", "print the summary as one JSON object")
    .action(sweepCase);

  program
    .command("sweep-merge")
    .description("write a sweep's table from the runs so far, and say what is missing")
    .argument("<dir>", "the sweep's --out")
    .option("--json", "print the summary as one JSON object")
    .action(mergeSweep);

  program
    .command("sweep-task")
    .description("make one share of a sweep's runs, as its Slurm script does")
    .argument("<dir>", "the sweep's --out")
    .requiredOption("--tasks <count>", "the number of shares", parseCount)
    .requiredOption("--task <index>", "this one, from 0", parseIndex)
    .option("--cores <count>", "how many it may use", parseCount, 1)
    .action(runTask);

  program.command(WORKER_COMMAND, { hidden: true }).action(serveRuns);
}

function parseTimes(text: string): Plan["times"] {
  if (text === "all") return text;
  const times = text.split(",").map((time) => (time.trim() === "" ? NaN : Number(time)));
  if (times.every((time) => time >= 0 && time < Infinity)) return [...new Set(times)].sort((a, b) => a - b);
  throw new InvalidArgumentError("It must be all, or times from 0 on, as in 0,10,60.");
}

function parseArray(text: string): JobArray {
  const match = /^([1-9]\d*)(%[1-9]\d*)?$/.exec(text);
  if (!match) throw new InvalidArgumentError("It must be a number of tasks, as in 100, or 100%10 for ten at once.");
  return { tasks: Number(match[1]), throttle: match[2] ?? "" };
}
