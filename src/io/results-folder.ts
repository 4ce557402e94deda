import { constants } from "node:fs";
import { access, mkdir, readdir, rm } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../errors.js";
import type { Step } from "../run/results.js";
import { fileStem, gridFileName, stepOfGridFile } from "./file-names.js";
import { PVD_HEAD, PVD_TAIL, pvdEntry, pvdEntriesIn } from "./pvd.js";
import { describeFailure, GrowingFile, readIfThere, replaceFile } from "./safe-files.js";
import { balanceColumns, csvHeader, csvRow, probeColumns } from "./step-tables.js";
import { encodeVtu } from "./vtu.js";

const TABLES = { "probes.csv": probeColumns, "balance.csv": balanceColumns };

/** A file with a line for each step. */
interface Listing {
  name: string;
  head: string;
  line: string;
  tail?: string;
  /** The whole lines of the text after its head, with their times. */
  linesIn: (text: string) => { line: string; time: number }[];
}

const rowsIn: Listing["linesIn"] = (text) =>
  (text.match(/.*\n/g) ?? []).map((line) => ({ line, time: parseFloat(line) }));

/** The names in a folder that can be written to, or made. */
async function namesIn(directory: string): Promise<string[]> {
  try {
    const names = await readdir(directory);
    await access(directory, constants.W_OK);
    return names;
  } catch (error) {
    const parent = dirname(resolve(directory));
    if ((error as NodeJS.ErrnoException).code !== "ENOENT" || directory === "" || parent === resolve(directory))
      throw error;
    await namesIn(parent);
    return [];
  }
}

/** Writes a run's steps as NAME_0000.vtu, ..., with NAME.pvd, probes.csv and balance.csv, complete after every step. */
export class ResultsFolder {
  private files?: GrowingFile[];
  private lastWrite: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly directory: string,
    private readonly stem: string,
    private readonly isContinued: boolean,
  ) {}

  /**
   * Changes nothing until the first step is written.
   * @param earlier What becomes of results that are there: `refuse`, the default, throws an `InputError`; `continue`
   * keeps those from before the first step that is written, for a resumed run.
   */
  static async open(
    directory: string,
    name: string,
    { earlier = "refuse" }: { earlier?: "refuse" | "replace" | "continue" } = {},
  ): Promise<ResultsFolder> {
    const stem = fileStem(name);
    const names = await namesIn(directory).catch((error: unknown) => {
      throw new InputError(directory || '""', `cannot use this folder for results: ${describeFailure(error)}`);
    });
    const isResult = (file: string): boolean =>
      file === `${stem}.pvd` || Object.hasOwn(TABLES, file) || stepOfGridFile(stem, file) !== undefined;
    const found = names.find(isResult);
    if (found !== undefined && earlier !== "replace" && earlier !== "continue")
      throw new EarlierResultsError(join(directory, found));
    return new ResultsFolder(directory, stem, earlier === "continue");
  }

  /** Adds a step. Calls that overlap are carried out in the order in which they were made. */
  async write(step: Step): Promise<void> {
    const written = this.lastWrite.then(() => this.writeFiles(step));
    this.lastWrite = written.catch(() => {}); // The caller gets the failure from `written`.
    await written;
  }

  private async writeFiles(step: Step): Promise<void> {
    const grid = gridFileName(this.stem, step.index);
    const listings: Listing[] = [
      {
        name: `${this.stem}.pvd`,
        head: PVD_HEAD,
        line: pvdEntry(step.time, grid),
        tail: PVD_TAIL,
        linesIn: pvdEntriesIn,
      },
      ...Object.entries(TABLES).map(([name, columnsOf]) => {
        const columns = columnsOf(step);
        return { name, head: csvHeader(columns), line: csvRow(columns), linesIn: rowsIn };
      }),
    ];
    this.files ??= await this.begin(step, listings);
    // The grid goes first, so that the collection never lists a file that is not there yet.
    await replaceFile(join(this.directory, grid), encodeVtu(step));
    for (const [k, file] of this.files.entries()) await file.add(listings[k].line);
  }

  /** Cuts the listings back to the steps that stay, and then removes the grids of the others. */
  private async begin(step: Step, listings: readonly Listing[]): Promise<GrowingFile[]> {
    const { directory, stem } = this;
    const firstNew = this.isContinued ? step.index : 0;
    const texts = await Promise.all(listings.map((listing) => this.textToKeep(listing, firstNew > 0 ? step.time : 0)));
    // If this fails, so does the writing, which then says why.
    await mkdir(directory, { recursive: true }).catch(() => undefined);
    const files: GrowingFile[] = [];
    for (const [k, { name, tail }] of listings.entries())
      files.push(await GrowingFile.create(join(directory, name), texts[k], tail));
    for (const file of await readdir(directory)) {
      if ((stepOfGridFile(stem, file.replace(/\.partial$/, "")) ?? -1) >= firstNew)
        await rm(join(directory, file)).catch(() => undefined);
    }
    return files;
  }

  private async textToKeep({ name, head, linesIn }: Listing, before: number): Promise<string> {
    const path = join(this.directory, name);
    const text = before > 0 ? ((await readIfThere(path))?.toString() ?? head) : head;
    if (!text.startsWith(head))
      throw new InputError(
        path,
        "its heading is not this run's; restore the case's probes, or write to another folder",
      );
    const kept = linesIn(text.slice(head.length)).filter(({ time }) => time < before);
    return head + kept.map(({ line }) => line).join("");
  }
}

export class EarlierResultsError extends InputError {
  constructor(path: string, remedy = 'pass earlier: "replace" or "continue", or write to another folder') {
    super(path, `this is from an earlier run; ${remedy}`);
  }
}
