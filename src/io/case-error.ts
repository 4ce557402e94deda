import { InputError } from "../errors.js";

/** Lines and columns count from 1. They are absent for a key that the file lacks. */
export interface FilePosition {
  file: string;
  line?: number;
  column?: number;
}

export function formatPosition({ file, line, column }: FilePosition): string {
  return line === undefined ? file : `${file}:${line}:${column}`;
}

/** An error in a case that came from a file. `place` is the key path, or the position if the text cannot be parsed. */
export class CaseFileError extends InputError {
  /**
   * @param position Where the file has the key. Absent if its value came from an override.
   * @param overrides Those that set the value or a part of it.
   */
  constructor(
    place: string,
    cause: string,
    readonly position?: FilePosition,
    readonly overrides: readonly string[] = [],
  ) {
    super(place, cause);
    const where = position && formatPosition(position);
    if (where !== undefined && where !== place) this.message = `${where}: ${this.message}`;
    const flags = overrides.map((override) => `--set ${override}`).join(" ");
    if (flags !== "") this.message += ` (${position ? "with" : "from"} ${flags})`;
  }
}
