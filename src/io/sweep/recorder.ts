import { InputError, PorogpuError } from "../../errors.js";
import type { Row } from "../../sweep/design.js";
import { Runner } from "../../sweep/runner.js";
import { type Columns, probeColumns } from "../step-tables.js";
import { caseOf, readWithDigest, type Recipe } from "./plan.js";

/** What is kept of a run. It holds no time of day, duration or host, so that a repeated run leaves the same. */
export interface RunRecord {
  status: "ok" | "refused" | "failed";
  /** The error, or else the notices. */
  message: string;
  backend?: string;
  headings: string[];
  /** One for each time. A run that did not end well has none. */
  lines: number[][];
}

/** Makes the records of a plan's runs. */
export class Recorder {
  private readonly runner: Runner;
  private changed?: string;

  constructor(private readonly recipe: Recipe) {
    const open = async (path: string): Promise<Uint8Array | undefined> => {
      const { bytes, digest } = await readWithDigest(path);
      if (digest !== recipe.files[path]) this.changed = path;
      return bytes;
    };
    this.runner = new Runner({ ...recipe.options, open });
  }

  /** Throws only if a file is no longer that of the plan, which is no fault of the run. */
  async record(row: Row): Promise<RunRecord> {
    const record = await this.solve(row).catch((error: unknown): RunRecord => {
      const isKnown = error instanceof PorogpuError;
      if (!isKnown) console.error(error);
      const status = error instanceof InputError ? "refused" : "failed";
      return { status, message: isKnown ? error.message : String(error), headings: [], lines: [] };
    });
    if (this.changed === undefined) return record;
    throw new InputError(this.changed, "has changed since the sweep began. Restore it, or start again with --force");
  }

  private async solve(row: Row): Promise<RunRecord> {
    const { times } = this.recipe;
    const steps: number[][] = [];
    const valuesOf = (columns: Columns): number[] => columns.map(([, value]) => value);
    const { final, notices, backend } = await this.runner.run(caseOf(this.recipe, row), {
      onStep: times.length > 0 ? (step) => steps.push(valuesOf(probeColumns(step))) : undefined,
      onNotice: () => undefined,
    });
    const last = probeColumns(final);
    const late = times === "all" ? [] : times.filter((time) => time > final.time && !isAt(time, final.time));
    const remarks = late.length > 0 ? [`The run ends before t = ${late.join(", ")}.`] : [];
    return {
      status: "ok",
      message: [...notices, ...remarks].join(" "),
      backend,
      headings: last.map(([heading]) => heading),
      lines: times === "all" ? steps : [...linesAt(times, steps, final.time), valuesOf(last)],
    };
  }
}

/** Three steps of 0.1 end at 0.3. */
const isAt = (time: number, other: number): boolean => Math.abs(time - other) <= 1e-12 * other;

/** At those times that come before the end, and linear between steps. A line starts with its time. */
function linesAt(times: number[], steps: number[][], end: number): number[][] {
  return times
    .filter((time) => time < end && !isAt(time, end))
    .map((time) => {
      const next = steps.findIndex(([at]) => at > time || isAt(time, at));
      const [before, after] = [steps[next - 1], steps[next]];
      if (isAt(time, after[0])) return after.with(0, time);
      const share = (time - before[0]) / (after[0] - before[0]);
      return before.map((value, k) => value + share * (after[k] - value)).with(0, time);
    });
}
