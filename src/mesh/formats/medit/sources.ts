import { InputError } from "../../../errors.js";
import { CommentedScanner } from "../commented-scanner.js";
import { type ElementType, type MeshFile, type Shape, SHAPES } from "../raw-mesh.js";
import { CUT_SHORT } from "../text-scanner.js";
import { type Section, SECTION_BY_CODE, SECTION_BY_NAME } from "./keywords.js";

const QUADRATIC_NODES: Partial<Record<Shape, number[]>> = {
  line: [3],
  triangle: [6],
  quadrilateral: [8, 9],
  tetrahedron: [10],
  hexahedron: [20, 27],
};
const LONGEST_QUADRATIC_LINE = 28;

/** Text and binary files hold the same sequence of sections and values. */
export interface Source {
  /** Moves to the data of the next section that matters. */
  nextSection(): Section;
  dimension(): number;
  /** The type of the elements that follow, which their keyword gives as `declared`. */
  actualType(declared: ElementType): ElementType;
  integer(): number;
  real(): number;
  error(cause: string): InputError;
}

export class TextSource extends CommentedScanner implements Source {
  nextSection(): Section {
    // Numbers here would be the rest of a section whose count is too small. After an unknown keyword they are its data.
    for (let isKnown = true; !this.atEnd(); isKnown = false) {
      if (!/[a-z]/i.test(String.fromCharCode(this.bytes[this.position]))) {
        if (isKnown) throw this.unexpected("a keyword, since the section before has all the entries it announced");
        this.word();
        continue;
      }
      const section = SECTION_BY_NAME.get(this.word().toLowerCase());
      if (section) return section;
    }
    return "end";
  }

  dimension(): number {
    return this.integer();
  }

  /** Gmsh writes second-order elements under the keywords of linear ones, so only their lines' length tells. */
  actualType(declared: ElementType): ElementType {
    const { shape, nodesPerElement } = declared;
    this.atEnd();
    const start = this.position;
    let values = 0;
    // Counting further would pass over a file without line breaks once for each section.
    for (; values <= LONGEST_QUADRATIC_LINE && this.lineContinues(); values++) this.word();
    this.position = start;
    const isQuadratic = QUADRATIC_NODES[shape]?.includes(values - 1) && nodesPerElement === SHAPES[shape].corners;
    return isQuadratic ? { shape, nodesPerElement: values - 1 } : declared;
  }
}

export class BinarySource implements Source {
  private readonly view: DataView;
  private readonly littleEndian: boolean;
  /** From version 2 on reals have 64 bits, from 3 on positions, and in 4 integers as well. */
  private readonly version: number;
  private position = 4;
  /** Where the next keyword stands; 0 after the last. */
  private next = 8;

  constructor(private readonly file: MeshFile) {
    const { buffer, byteOffset, byteLength } = file.bytes;
    this.view = new DataView(buffer, byteOffset, byteLength);
    this.littleEndian = file.bytes[0] === 1;
    this.version = this.signed(4);
    if (this.version < 1 || this.version > 4) throw this.error(`expected a version from 1 to 4, found ${this.version}`);
  }

  nextSection(): Section {
    while (this.next !== 0) {
      if (this.next < this.position) throw this.error("a section runs past the start of the next; the file is damaged");
      this.position = this.next;
      const section = SECTION_BY_CODE.get(this.signed(4));
      if (section === "end") break;
      this.next = this.signed(this.version >= 3 ? 8 : 4);
      if (section) return section;
    }
    return "end";
  }

  dimension(): number {
    return this.signed(4);
  }

  actualType(declared: ElementType): ElementType {
    return declared;
  }

  integer(): number {
    return this.signed(this.version === 4 ? 8 : 4);
  }

  real(): number {
    const { view, littleEndian } = this;
    return this.version === 1
      ? view.getFloat32(this.take(4), littleEndian)
      : view.getFloat64(this.take(8), littleEndian);
  }

  error(cause: string): InputError {
    return new InputError(`${this.file.name}, byte ${this.position}`, cause);
  }

  private signed(length: 4 | 8): number {
    const { view, littleEndian } = this;
    const at = this.take(length);
    return length === 4 ? view.getInt32(at, littleEndian) : Number(view.getBigInt64(at, littleEndian));
  }

  /** The offset of the next `length` bytes, which are then passed. */
  private take(length: number): number {
    if (this.position + length > this.view.byteLength) throw this.error(CUT_SHORT);
    return (this.position += length) - length;
  }
}
