import { InputError } from "../../errors.js";
import { LIMITS, within } from "../../limits.js";

const [NEWLINE, SPACE, PLUS, MINUS, POINT, ZERO, LOWER_D, LOWER_E] = Array.from("\n +-.0de", (c) => c.charCodeAt(0));

/** The bit that makes a letter lower case. */
const LOWER_CASE = 0x20;

export const CUT_SHORT = "the file ends in the middle of its data; it may have been cut short";

/** Every power of ten that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** How much of an unexpected word a message quotes. */
const QUOTED_BYTES = 40;

const lenientDecoder = new TextDecoder();

/** Reads words and numbers straight from a file's bytes, and says where the file is wrong. */
export class TextScanner {
  position = 0;
  /** Lines mean nothing in a file with binary parts, so its errors give byte offsets. */
  reportsOffsets = false;
  /** A byte that ends a word as white space does. */
  protected readonly delimiter: number = SPACE;

  constructor(
    readonly bytes: Uint8Array,
    private readonly fileName: string,
  ) {}

  /** An error at the current position. */
  readonly error = (cause: string): InputError => {
    if (this.reportsOffsets) return new InputError(`${this.fileName}, byte ${this.position}`, cause);
    let line = 1;
    const end = Math.min(this.position, this.bytes.length - 1);
    for (let i = 0; i < end; i++) if (this.bytes[i] === NEWLINE) line++;
    return new InputError(`${this.fileName}:${line}`, cause);
  };

  /** An error that quotes the next word. */
  unexpected(expected: string): InputError {
    if (this.atEnd()) return this.error(`expected ${expected}, but the file ends here; it may have been cut short`);
    const word = this.bytes.subarray(this.position, Math.min(this.wordEnd(), this.position + QUOTED_BYTES));
    return this.error(`expected ${expected}, found ${JSON.stringify(lenientDecoder.decode(word))}`);
  }

  /** Skips white space, and tells whether that was all there was. */
  atEnd(): boolean {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && bytes[at] <= SPACE) at++;
    this.position = at;
    return at >= bytes.length;
  }

  /** Skips blanks, and gives the next byte of this line if it has one. */
  peekInLine(): number | undefined {
    const { bytes } = this;
    for (; this.position < bytes.length && bytes[this.position] !== NEWLINE; this.position++) {
      if (bytes[this.position] > SPACE) return bytes[this.position];
    }
    return undefined;
  }

  /** The start of the next word, which is long enough for any keyword; empty at the end of the file. */
  word(): string {
    this.atEnd();
    const start = this.position;
    this.position = this.wordEnd();
    return lenientDecoder.decode(this.bytes.subarray(start, Math.min(this.position, start + 256)));
  }

  expectWord(expected: string): void {
    const start = this.position;
    if (this.word() === expected) return;
    this.position = start;
    throw this.unexpected(expected);
  }

  /** The bytes up to the line break, which is left unread. */
  restOfLine(): Uint8Array {
    const start = this.position;
    const end = this.bytes.indexOf(NEWLINE, start);
    this.position = end < 0 ? this.bytes.length : end;
    return this.bytes.subarray(start, this.position);
  }

  /** Bytes that are to become a string. */
  short(bytes: Uint8Array): Uint8Array {
    within(LIMITS.textBytes, bytes.length, this.error);
    return bytes;
  }

  /** Moves just past the line break, which must come next. */
  endLine(): void {
    const { bytes } = this;
    while (this.position < bytes.length) {
      if (bytes[this.position] > SPACE) throw this.unexpected("the end of the line");
      if (bytes[this.position++] === NEWLINE) return;
    }
  }

  /** Moves just past the next occurrence of a word, if there is one. */
  skipPast(word: string): boolean {
    const { bytes } = this;
    const wanted = new TextEncoder().encode(word);
    for (let at = bytes.indexOf(wanted[0], this.position); at >= 0; at = bytes.indexOf(wanted[0], at + 1)) {
      if (wanted.every((byte, i) => bytes[at + i] === byte) && this.endsWord(at + wanted.length)) {
        this.position = at + wanted.length;
        return true;
      }
    }
    return false;
  }

  integer(): number {
    this.atEnd();
    const { bytes } = this;
    const sign = bytes[this.position];
    const firstDigit = sign === MINUS || sign === PLUS ? this.position + 1 : this.position;
    let at = firstDigit;
    let value = 0;
    while (isDigit(bytes[at])) value = value * 10 + (bytes[at++] - ZERO);
    if (at === firstDigit || !this.endsWord(at) || value > Number.MAX_SAFE_INTEGER) {
      throw this.unexpected("a whole number");
    }
    this.position = at;
    return sign === MINUS ? -value : value;
  }

  /** A decimal number, correctly rounded. One beyond the range of doubles is infinite. */
  real(): number {
    this.atEnd();
    const { bytes, position: start } = this;
    let at = bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
    let significand = 0;
    let digits = 0;
    let exponent = 0;
    for (; isDigit(bytes[at]); digits++) significand = significand * 10 + (bytes[at++] - ZERO);
    if (bytes[at] === POINT) {
      for (at++; isDigit(bytes[at]); digits++, exponent--) significand = significand * 10 + (bytes[at++] - ZERO);
    }
    // Fortran writes the exponent of a double with a D.
    const letter = bytes[at] | LOWER_CASE;
    if (letter === LOWER_E || letter === LOWER_D) {
      const sign = bytes[++at];
      if (sign === MINUS || sign === PLUS) at++;
      if (!isDigit(bytes[at])) throw this.unexpected("a number");
      let power = 0;
      while (isDigit(bytes[at])) power = power * 10 + (bytes[at++] - ZERO);
      exponent += sign === MINUS ? -power : power;
    }
    if (digits === 0 || !this.endsWord(at)) throw this.unexpected("a number");
    this.position = at;

    // Clinger's fast path: one operation on two exact doubles rounds correctly. The engine does the harder cases.
    if (significand > Number.MAX_SAFE_INTEGER || Math.abs(exponent) >= POWERS_OF_TEN.length) {
      const text = lenientDecoder.decode(this.short(bytes.subarray(start, at)));
      return Number(letter === LOWER_D ? text.replace(/d/i, "e") : text);
    }
    const magnitude = exponent < 0 ? significand / POWERS_OF_TEN[-exponent] : significand * POWERS_OF_TEN[exponent];
    return bytes[start] === MINUS ? -magnitude : magnitude;
  }

  endsWord(at: number): boolean {
    return at >= this.bytes.length || this.bytes[at] <= SPACE || this.bytes[at] === this.delimiter;
  }

  private wordEnd(): number {
    let at = this.position;
    while (!this.endsWord(at)) at++;
    return at;
  }
}

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}
