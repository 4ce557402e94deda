import { SingleBar } from "cli-progress";
import type { Progress } from "../run/results.js";
import { formatDuration, formatNumber } from "../io/numbers.js";

export interface ProgressDisplay {
  update(progress: Progress): void;
  /** Writes a line that stays. */
  print(line: string): void;
  close(): void;
}

const MILLISECONDS_BETWEEN_LINES = 5000;

/** A bar on a terminal; in a log or a pipe, a line for the first step, the last, and now and then between. */
export function createProgressDisplay(stream: NodeJS.WriteStream, describe = describeStep): ProgressDisplay {
  return stream.isTTY && process.env.TERM !== "dumb" ? barDisplay(stream, describe) : lineDisplay(stream, describe);
}

function barDisplay(stream: NodeJS.WriteStream, describe: typeof describeStep): ProgressDisplay {
  const bar = new SingleBar({
    stream,
    format: "[{bar}] {status}",
    barsize: 24,
    clearOnComplete: true,
    // Cuts long lines instead of switching the terminal's wrapping off, which Ctrl-C would leave off.
    linewrap: true,
  });
  let shown: Progress | undefined;
  const start = (progress: Progress): void => bar.start(progress.steps, progress.step, { status: describe(progress) });
  return {
    update(progress) {
      if (shown && shown.steps !== progress.steps) bar.setTotal(progress.steps);
      if (shown) bar.update(progress.step, { status: describe(progress) });
      else start(progress);
      shown = progress;
    },
    print(line) {
      bar.stop();
      stream.write(`${line}\n`);
      if (shown) start(shown);
    },
    close() {
      bar.stop();
      shown = undefined;
    },
  };
}

function lineDisplay(stream: NodeJS.WriteStream, describe: typeof describeStep): ProgressDisplay {
  let nextLineAt = 0;
  const print = (line: string): void => void stream.write(`${line}\n`);
  return {
    update(progress) {
      if (Date.now() < nextLineAt && progress.step < progress.steps) return;
      nextLineAt = Date.now() + MILLISECONDS_BETWEEN_LINES;
      print(describe(progress));
    },
    print,
    close() {},
  };
}

function describeStep({ step, steps, time, secondsLeft, round }: Progress): string {
  const left = secondsLeft === undefined || step === steps ? "" : `, ${formatDuration(secondsLeft)} left`;
  return `${round === undefined ? "" : `round ${round}, `}step ${step}/${steps}, t = ${formatNumber(time)}${left}`;
}
