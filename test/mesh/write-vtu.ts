import { deflateSync } from "node:zlib";

export interface Piece {
  points: number[];
  /** Each cell's type, then its nodes. */
  cells: number[][];
  /** Name → type and values. */
  arrays?: Record<string, [type: string, values: number[]]>;
}

export interface Storage {
  format?: "ascii" | "binary" | "raw" | "base64";
  header?: "UInt32" | "UInt64";
  bigEndian?: boolean;
  /** Asks for zlib, in blocks of this many bytes. */
  blockSize?: number;
  /** Encodes a header and its data as one run of base64. */
  joined?: boolean;
}

export function writeVtu(pieces: Piece[], storage: Storage = {}): Buffer {
  const { format = "ascii", header = "UInt32", bigEndian, blockSize, joined } = storage;
  const pack = (type: string, values: number[]): Buffer =>
    Buffer.concat(values.map((value) => (bigEndian ? littleEndian(type, value).reverse() : littleEndian(type, value))));
  const encode = (data: Buffer): Buffer => {
    let parts = [pack(header, [data.length]), data];
    if (blockSize) {
      const length = Math.ceil(data.length / blockSize);
      const blocks = Array.from({ length }, (_, i) => deflateSync(data.subarray(i * blockSize, (i + 1) * blockSize)));
      const sizes = [length, blockSize, data.length % blockSize, ...blocks.map((block) => block.length)];
      parts = [pack(header, sizes), Buffer.concat(blocks)];
    }
    if (format === "raw") return Buffer.concat(parts);
    return Buffer.from((joined ? [Buffer.concat(parts)] : parts).map((part) => part.toString("base64")).join(""));
  };

  let appended = Buffer.alloc(0);
  const array = (name: string, type: string, values: number[], components = 1): string => {
    const tag = `<DataArray Name="${name}" type="${type}" NumberOfComponents="${components}"`;
    if (format === "ascii") return `${tag} format="ascii">${values.join(" ")}</DataArray>`;
    const [offset, data] = [appended.length, encode(pack(type, values))];
    if (format === "binary") return `${tag} format="binary">\n${data}\n</DataArray>`;
    appended = Buffer.concat([appended, data]);
    return `${tag} format="appended" offset="${offset}"/>`;
  };
  const piece = ({ points, cells, arrays = {} }: Piece): string[] => {
    let end = 0;
    const [types, ends] = [cells.map(([type]) => type), cells.map((cell) => (end += cell.length - 1))];
    const nodes = cells.flatMap((cell) => cell.slice(1));
    return [
      `<Piece NumberOfPoints="${points.length / 3}" NumberOfCells="${cells.length}">`,
      `<Points>${array("Points", "Float64", points, 3)}</Points>`,
      `<Cells>${array("connectivity", "Int64", nodes)}`,
      array("offsets", "Int32", ends),
      `${array("types", "UInt8", types)}</Cells><CellData>`,
      ...Object.entries(arrays).map(([name, [type, values]]) =>
        array(name, type, values, values.length / cells.length),
      ),
      "</CellData></Piece>",
    ];
  };

  const compressor = blockSize ? ' compressor="vtkZLibDataCompressor"' : "";
  const order = bigEndian ? "BigEndian" : "LittleEndian";
  const head = [
    `<VTKFile type="UnstructuredGrid" byte_order="${order}" header_type="${header}"${compressor}><UnstructuredGrid>`,
    ...pieces.flatMap(piece),
    "</UnstructuredGrid>",
  ].join("\n");
  const tail = appended.length > 0 ? [`<AppendedData encoding="${format}">\n _`, appended, "\n</AppendedData>"] : [];
  return Buffer.concat([head, ...tail, "</VTKFile>"].map((part) => Buffer.from(part)));
}

function littleEndian(type: string, value: number): Buffer {
  if (type.endsWith("Int64")) return Buffer.from(BigInt64Array.of(BigInt(value)).buffer);
  const Values = globalThis[`${type.replace("UInt", "Uint")}Array` as "Int8Array"];
  return Buffer.from(Values.of(value).buffer);
}
