import { CommentedScanner } from "../commented-scanner.js";
import type { MeshFile } from "../raw-mesh.js";

/** A file of TetGen or Triangle: a line of counts, then as many rows as the first of them says. */
export class Table extends CommentedScanner {
  constructor({ bytes, name }: MeshFile) {
    super(bytes, name);
  }

  /** The number of rows, and the counts after it. Each that is left out takes its default. */
  header(...defaults: number[]): number[] {
    const counts = [this.integer(), ...defaults.map((fallback) => (this.lineContinues() ? this.integer() : fallback))];
    if (counts.some((count) => count < 0)) throw this.error("a count in the first line is negative");
    return counts;
  }

  /** Has `readRow` read each row after its number. Further columns are ignored, as by those programs. */
  rows(count: number, readRow: (number: number) => void): void {
    for (let row = 0; row < count; row++) {
      this.restOfLine();
      readRow(this.integer());
    }
    this.restOfLine();
  }

  expectEnd(): void {
    if (!this.atEnd()) throw this.unexpected("the end of the file, after all the rows that its first line announces");
  }

  integerInRow(): number {
    this.requireColumn();
    return this.integer();
  }

  realInRow(): number {
    this.requireColumn();
    const value = this.real();
    if (!Number.isFinite(value)) throw this.error(`expected a finite number, found ${value}`);
    return value;
  }

  private requireColumn(): void {
    if (!this.lineContinues()) throw this.error("the line has fewer values than the first line of the file announces");
  }
}
