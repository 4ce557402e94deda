import { TextScanner } from "./text-scanner.js";

const HASH = "#".charCodeAt(0);

/** For text in which `#` starts a comment that runs to the end of the line. */
export class CommentedScanner extends TextScanner {
  protected override readonly delimiter = HASH;

  override atEnd(): boolean {
    while (!super.atEnd()) {
      if (this.bytes[this.position] !== HASH) return false;
      this.restOfLine();
    }
    return true;
  }

  /** Skips blanks, and tells whether the line has another value. */
  lineContinues(): boolean {
    const next = this.peekInLine();
    return next !== undefined && next !== HASH;
  }
}
