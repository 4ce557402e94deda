// A sweep's files. Each appears whole, by a rename, and no lock is taken: any process may be killed, or run twice.
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { InputError, PorogpuError } from "../../errors.js";
import { describeFailure, readIfThere, replaceFile } from "../safe-files.js";
import { difference, digest, type Plan } from "./plan.js";
import type { RunRecord } from "./recorder.js";
import { formatSweepTable } from "./table.js";

const PLAN = "sweep.plan";
const TABLE = "results.csv";
export const SCRIPT = "sweep.sbatch";

/** Undefined if it is not there, or was damaged. */
async function readJson<T>(path: string): Promise<T | undefined> {
  const text = (await readIfThere(path))?.toString();
  try {
    return text === undefined ? undefined : (JSON.parse(text) as T);
  } catch {
    return undefined;
  }
}

const idOf = (plan: Plan): string => digest(JSON.stringify(plan)).slice(0, 16);

export class SweepFolder {
  readonly table: string;
  /** Named after the plan, so that a task left over from another plan cannot add to this one. */
  private readonly runs: string;

  private constructor(
    readonly path: string,
    readonly plan: Plan,
  ) {
    this.table = join(path, TABLE);
    this.runs = `runs-${idOf(plan)}`;
  }

  private static async find(path: string): Promise<SweepFolder | undefined> {
    const { id, plan } = (await readJson<{ id: string; plan: Plan }>(join(path, PLAN))) ?? {};
    return plan && id === idOf(plan) ? new SweepFolder(path, plan) : undefined;
  }

  static async open(path: string): Promise<SweepFolder> {
    const folder = await SweepFolder.find(path);
    if (folder) return folder;
    throw new InputError(
      path,
      `holds no sweep: ${PLAN} is missing or damaged. Name the folder that was given as --out`,
    );
  }

  static async begin(path: string, plan: Plan, flags: { resume?: boolean; force?: boolean }): Promise<SweepFolder> {
    const earlier = await SweepFolder.find(path);
    const taken = [PLAN, TABLE, SCRIPT].filter((name) => existsSync(join(path, name)));
    if (earlier && flags.resume) {
      const changed = difference(earlier.plan, plan);
      if (changed === undefined) return earlier;
      throw new InputError(
        path,
        `cannot be resumed, since ${changed} has changed. Undo that, or write elsewhere, or use --force`,
      );
    }
    if (taken.length > 0 && !flags.force) {
      const remedy = earlier ? "--resume to go on, or --force to start again" : "--force to replace it";
      throw new InputError(path, `holds ${earlier ? "a sweep" : taken[0]} already. Add ${remedy}`);
    }
    const folder = new SweepFolder(path, plan);
    const stale = earlier ? [TABLE, SCRIPT, earlier.runs] : taken;
    for (const name of stale) await rm(join(path, name), { recursive: true, force: true });
    await folder.write(PLAN, JSON.stringify({ id: idOf(plan), plan }));
    return folder;
  }

  async makeFolder(name: string): Promise<void> {
    const path = join(this.path, name);
    await mkdir(path, { recursive: true }).catch((cause: unknown) => {
      throw new PorogpuError(`${path}: cannot make the folder: ${describeFailure(cause)}`, { cause });
    });
  }

  async write(name: string, content: string | Uint8Array): Promise<void> {
    await this.makeFolder(dirname(name));
    const path = join(this.path, name);
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    await replaceFile(path, bytes, true, `${path}.${randomUUID()}.partial`);
  }

  /** A failure has a name of its own, so that it never replaces the result of a twin that did better. */
  private nameOf(index: number, isOk: boolean): string {
    return join(this.runs, `${index}${isOk ? "" : ".failed"}.json`);
  }

  save(index: number, record: RunRecord): Promise<void> {
    return this.write(this.nameOf(index, record.status === "ok"), JSON.stringify(record));
  }

  async record(index: number): Promise<RunRecord | undefined> {
    const read = (isOk: boolean): Promise<RunRecord | undefined> => readJson(join(this.path, this.nameOf(index, isOk)));
    return (await read(true)) ?? read(false);
  }

  /** Those of the runs that have no record. */
  async missing(indices: Iterable<number> = this.plan.rows.keys()): Promise<number[]> {
    const missing = [];
    for (const index of indices) if (!(await this.record(index))) missing.push(index);
    return missing;
  }

  async forgetFailures(): Promise<void> {
    for (const index of this.plan.rows.keys()) await rm(join(this.path, this.nameOf(index, false)), { force: true });
  }

  /** Writes the table of what is there now. */
  async merge(): Promise<(RunRecord | undefined)[]> {
    const records = [];
    for (const index of this.plan.rows.keys()) records.push(await this.record(index));
    const current = await SweepFolder.find(this.path);
    if (current?.runs !== this.runs) throw new PorogpuError(`${this.path}: another sweep has taken this folder over`);
    await this.write(TABLE, formatSweepTable(this.plan.rows, records));
    return records;
  }
}
