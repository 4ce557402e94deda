import { xmlAttributes } from "./xml.js";

export type VtkValues = Float64Array | Int32Array | Uint8Array;

const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** The length that precedes each array is a UInt64. */
const LENGTH_BYTES = 8;

/** One array of a VTK XML file, with the attributes of its tag other than type, format and offset. */
export interface VtkArray {
  values: VtkValues;
  attributes: Record<string, string | number>;
}

/**
 * A VTK XML file whose arrays follow the XML as raw bytes, so that writing them is only a copy.
 * @param arrays In the order in which their tags appear.
 * @param body Gives the XML inside the root element, using `tagOf` for each array.
 */
export function encodeVtkFile(
  type: string,
  arrays: VtkArray[],
  body: (tagOf: (array: VtkArray) => string) => string,
): Uint8Array {
  // The bytes are stored last array first. meshio looks each block's tag up by its offset while it overwrites the
  // offsets of the blocks before; in the natural order it finds the wrong tag whenever two of those numbers coincide.
  const offsets = new Map<VtkArray, number>();
  let dataBytes = 0;
  for (const array of arrays.toReversed()) {
    offsets.set(array, dataBytes);
    dataBytes += LENGTH_BYTES + array.values.byteLength;
  }

  const tagOf = (array: VtkArray): string => {
    const storage = { format: "appended", offset: offsets.get(array)! };
    return `<DataArray${xmlAttributes({ type: typeName(array.values), ...array.attributes, ...storage })}/>`;
  };
  const byteOrder = IS_LITTLE_ENDIAN ? "LittleEndian" : "BigEndian";
  const root = xmlAttributes({ type, version: "1.0", byte_order: byteOrder, header_type: "UInt64" });
  const encoder = new TextEncoder();
  const head = encoder.encode(
    `<?xml version="1.0"?>\n<VTKFile${root}>\n${body(tagOf)}\n<AppendedData encoding="raw">\n_`,
  );
  const tail = encoder.encode("\n</AppendedData>\n</VTKFile>\n");

  const file = new Uint8Array(head.length + dataBytes + tail.length);
  const view = new DataView(file.buffer);
  file.set(head);
  for (const [{ values }, offset] of offsets) {
    const start = head.length + offset;
    view.setBigUint64(start, BigInt(values.byteLength), IS_LITTLE_ENDIAN);
    file.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), start + LENGTH_BYTES);
  }
  file.set(tail, head.length + dataBytes);
  return file;
}

function typeName(values: VtkValues): string {
  return values.BYTES_PER_ELEMENT === 8 ? "Float64" : values.BYTES_PER_ELEMENT === 4 ? "Int32" : "UInt8";
}
