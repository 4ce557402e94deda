import { existsSync } from "node:fs";
import { join, parse } from "node:path";
import { InputError } from "../errors.js";
import { CheckpointFile } from "../io/checkpoint-file.js";
import { fileStem } from "../io/file-names.js";
import { EarlierResultsError, ResultsFolder } from "../io/results-folder.js";
import type { Step } from "../run/results.js";

export interface RecordingFlags {
  out?: string;
  checkpoint?: string;
  checkpointEvery?: number;
  resume?: boolean;
  force?: boolean;
}

/** The files that `porogpu run` writes, and the checkpoint that it goes on from. */
export class Recording {
  /** The latest step that was recorded. */
  last?: Step;

  private constructor(
    private readonly folder?: ResultsFolder,
    readonly checkpoint?: CheckpointFile,
    readonly resumed?: Uint8Array,
  ) {}

  /** Refuses to overwrite anything unasked, before the run has cost any time. */
  static async open(
    casePath: string,
    { out, checkpoint, checkpointEvery, resume, force }: RecordingFlags,
  ): Promise<Recording> {
    const { name } = parse(casePath);
    const path = checkpoint ?? (out === undefined ? undefined : join(out, `${fileStem(name)}.checkpoint`));
    if (path === undefined) {
      if (!resume && checkpointEvery === undefined) return new Recording();
      throw new InputError(
        resume ? "--resume" : "--checkpoint-every",
        "needs --out or --checkpoint, to say where the checkpoint is",
      );
    }
    const file = new CheckpointFile(path, checkpointEvery);
    const resumed = resume ? await file.read() : undefined;
    const remedy = resume
      ? `there is no ${path} to resume from. Add --force to start again, or use another --out`
      : "add --resume to go on with it, or --force to replace it, or write elsewhere";
    if (!resume && !force && existsSync(path)) throw new EarlierResultsError(path, remedy);
    try {
      const earlier = resumed ? "continue" : force ? "replace" : "refuse";
      return new Recording(
        out === undefined ? undefined : await ResultsFolder.open(out, name, { earlier }),
        file,
        resumed,
      );
    } catch (error) {
      throw error instanceof EarlierResultsError ? new EarlierResultsError(error.place, remedy) : error;
    }
  }

  /** The checkpoint goes first: results then never stand without one, and a resumed run writes its step again. */
  async add(step: Step): Promise<void> {
    await this.checkpoint?.offer(step);
    await this.folder?.write(step);
    this.last = step;
  }

  /** Saves the latest step. Returns where, if anywhere. */
  async finish(): Promise<string | undefined> {
    if (!this.last || !this.checkpoint) return undefined;
    await this.checkpoint.save(this.last);
    return this.checkpoint.path;
  }
}
