import { constants } from "node:fs";
import { access, appendFile, mkdir, open, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { InputError, PorogpuError } from "../errors.js";
import type { Step } from "../run/results.js";
import { fileStem, gridFileName } from "./file-names.js";
import { PVD_HEAD, PVD_TAIL, pvdEntry } from "./pvd.js";
import { balanceColumns, type Columns, csvHeader, csvRow, probeColumns } from "./step-tables.js";
import { encodeVtu } from "./vtu.js";

/** Writes a run's steps as NAME_0000.vtu, ..., with NAME.pvd, probes.csv and balance.csv, complete after every step. */
export class ResultsFolder {
  /** Where the collection's next entry goes, in bytes; 0 until it has one. */
  private collectionEnd = 0;
  private readonly begunTables = new Set<string>();
  private lastWrite: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly directory: string,
    private readonly stem: string,
  ) {}

  /** Makes the folder if need be. Files of an earlier run stay until a step replaces them. */
  static async open(directory: string, name: string): Promise<ResultsFolder> {
    try {
      await mkdir(directory, { recursive: true });
      await access(directory, constants.W_OK);
    } catch (error) {
      throw new InputError(directory || '""', `cannot use this folder for results: ${describeFailure(error)}`);
    }
    return new ResultsFolder(directory, fileStem(name));
  }

  /** Adds a step. Calls that overlap are carried out in the order in which they were made. */
  async write(step: Step): Promise<void> {
    const written = this.lastWrite.then(() => this.writeFiles(step));
    this.lastWrite = written.catch(() => {}); // The caller gets the failure from `written`.
    await written;
  }

  private async writeFiles(step: Step): Promise<void> {
    // The grid goes first, so that the collection never lists a file that is not there yet.
    const gridFile = gridFileName(this.stem, step.index);
    const grid = encodeVtu(step);
    await this.change(gridFile, (path) => writeFile(path, grid));
    await this.change(`${this.stem}.pvd`, (path) => this.addToCollection(path, pvdEntry(step.time, gridFile)));
    const tables = { "probes.csv": probeColumns(step), "balance.csv": balanceColumns(step) };
    for (const [file, columns] of Object.entries(tables))
      await this.change(file, (path) => this.addToTable(path, columns));
  }

  /** Writes over the closing tags and repeats them, so that a step costs the same however many came before. */
  private async addToCollection(path: string, entry: string): Promise<void> {
    const isFirst = this.collectionEnd === 0;
    const bytes = Buffer.from((isFirst ? PVD_HEAD : "") + entry + PVD_TAIL);
    const file = await open(path, isFirst ? "w" : "r+");
    try {
      for (let done = 0; done < bytes.length;) {
        done += (await file.write(bytes, done, bytes.length - done, this.collectionEnd + done)).bytesWritten;
      }
    } finally {
      await file.close();
    }
    this.collectionEnd += bytes.length - PVD_TAIL.length;
  }

  private async addToTable(path: string, columns: Columns): Promise<void> {
    if (this.begunTables.has(path)) await appendFile(path, csvRow(columns));
    else await writeFile(path, csvHeader(columns) + csvRow(columns));
    this.begunTables.add(path);
  }

  private async change(file: string, action: (path: string) => Promise<void>): Promise<void> {
    const path = join(this.directory, file);
    try {
      await action(path);
    } catch (error) {
      throw new PorogpuError(`${path}: cannot write the file: ${describeFailure(error)}`, { cause: error });
    }
  }
}

function describeFailure(error: unknown): string {
  const { code, errno, message } = error as NodeJS.ErrnoException;
  if (code === "EEXIST") return "a file of that name is in the way (EEXIST)";
  const description = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  return description ? `${description} (${code})` : message;
}
