import type { InputError } from "../../../errors.js";
import { CUT_SHORT, type TextScanner } from "../text-scanner.js";

/** The three types of value in a Gmsh section. ASCII and binary files hold mostly the same sequence of them. */
export interface Values {
  readonly isBinary: boolean;
  int(): number;
  /** A `size_t`: a count or a tag, never negative. */
  size(): number;
  real(): number;
  /** Passes over reals that are not needed, whatever they hold. */
  skipReals(count: number): void;
  /** Ends a node or an element. In text that is a line, so a missing or surplus value is caught where it is. */
  endRecord(): void;
  error(cause: string): InputError;
}

export class AsciiValues implements Values {
  readonly isBinary = false;

  constructor(private readonly scanner: TextScanner) {}

  int(): number {
    return this.scanner.integer();
  }

  size(): number {
    const value = this.scanner.integer();
    if (value < 0) throw this.error(`expected a count or a tag, found ${value}`);
    return value;
  }

  real(): number {
    return this.scanner.real();
  }

  skipReals(count: number): void {
    // As words, because the bounding box of an empty entity may be "inf" or "nan".
    for (let i = 0; i < count; i++) this.scanner.word();
  }

  endRecord(): void {
    this.scanner.endLine();
  }

  error(cause: string): InputError {
    return this.scanner.error(cause);
  }
}

export class BinaryValues implements Values {
  readonly isBinary = true;
  private readonly view: DataView;
  private readonly littleEndian: boolean;

  /** Reads the integer 1 that follows the format line and shows the byte order. */
  constructor(
    private readonly scanner: TextScanner,
    private readonly sizeBytes: 4 | 8,
  ) {
    const { buffer, byteOffset, byteLength } = scanner.bytes;
    this.view = new DataView(buffer, byteOffset, byteLength);
    const at = this.take(4);
    this.littleEndian = this.view.getInt32(at, true) === 1;
    if (this.view.getInt32(at, this.littleEndian) !== 1) {
      throw this.error("the header says that the file is binary, but the mark of its byte order is missing");
    }
  }

  int(): number {
    return this.view.getInt32(this.take(4), this.littleEndian);
  }

  size(): number {
    const first = this.view.getUint32(this.take(4), this.littleEndian);
    if (this.sizeBytes === 4) return first;
    const second = this.view.getUint32(this.take(4), this.littleEndian);
    const [low, high] = this.littleEndian ? [first, second] : [second, first];
    if (high >= 2 ** 21) throw this.error("a count or a tag is impossibly large; the file is damaged");
    return high * 2 ** 32 + low;
  }

  real(): number {
    return this.view.getFloat64(this.take(8), this.littleEndian);
  }

  skipReals(count: number): void {
    this.take(8 * count);
  }

  endRecord(): void {}

  error(cause: string): InputError {
    return this.scanner.error(cause);
  }

  /** The offset of the next `length` bytes, which are then passed. */
  private take(length: number): number {
    const { position, bytes } = this.scanner;
    if (position + length > bytes.length) throw this.error(CUT_SHORT);
    this.scanner.position += length;
    return position;
  }
}
